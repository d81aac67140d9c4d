// Sizes indirect dispatches. The host divides the work of a stage into as many dispatches as the
// buffers' capacity could need, each with a cap on its arithmetic. Those past the work stay empty.

#import include/structs.rs

@group(0) @binding(5) var<storage, read_write> launches: array<Launch>;

// Shares the items from `first` up to `end` out to the entries from `entries.x` up to `entries.y`.
fn launch(entries: vec2u, first: u32, end: u32) {
    for (var at = entries.x; at < entries.y; at++) {
        let start = min(first + launches[at].skip, end);
        let items = min(end - start, launches[at].most);
        let workgroups = (items + launches[at].per_workgroup - 1u) / launches[at].per_workgroup;
        launches[at].x = min(workgroups, ROW_WORKGROUPS);
        launches[at].y = (workgroups + ROW_WORKGROUPS - 1u) / ROW_WORKGROUPS;
        launches[at].first = start;
        launches[at].end = start + items;
    }
}

fn launch_one(entry: u32, first: u32, end: u32) {
    launch(vec2(entry, entry + 1u), first, end);
}
