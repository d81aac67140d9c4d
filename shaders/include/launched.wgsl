// Finds the tile or vertex that an invocation of an indirect dispatch works on.

#import include/grid.wgsl
#import include/structs.rs
#import include/tile.wgsl

@group(0) @binding(5) var<storage, read> launches: array<Launch>;

// The index of the invocation's item, or NONE if it is past the work.
fn launched_item(id: vec3u) -> u32 {
    let item = launches[params.first_launch].first + invocation_index(id);
    return select(NONE, item, item < launches[params.first_launch].end);
}
