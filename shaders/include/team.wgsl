// For a stage that spreads each curve over a team of LANES neighbouring invocations of one workgroup.
// A workgroup has TEAMS of them.

#import include/curve_params.wgsl
#import include/grid.wgsl
#import include/structs.rs

// The invocation's team among those of its workgroup, and its place in the team.
var<private> team: u32;
var<private> lane: u32;

// Whether no team of this workgroup has a curve. Only then may an invocation return before a barrier.
fn is_idle(workgroup_id: vec3u) -> bool {
    return (workgroup_id.y * ROW_WORKGROUPS + workgroup_id.x) * TEAMS >= params.items;
}

// Takes the place of `begin`. Returns the index of the team's curve, or NONE.
fn begin_team(id: vec3u) -> u32 {
    group = params;
    team = id.x % WORKGROUP / LANES;
    lane = id.x % LANES;
    return item_at(invocation_index(id) / LANES);
}
