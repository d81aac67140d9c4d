// Hands out the part of `proposals` that holds segment tables and pieces.

#import include/curve_params.wgsl
#import include/status.wgsl
#import include/structs.rs

@group(0) @binding(4) var<storage, read_write> proposals: array<u32>;

// Takes so many words, and returns the first, or 0 if there is no room. They are counted all the same,
// so that curves/index_segments.wgsl sees it.
fn allocate_table(words: u32) -> u32 {
    let taken = atomicAdd(&refinements[STATUS_TABLE_WORDS], words);
    return select(0u, group.tables_start + taken, taken < group.table_capacity && words <= group.table_capacity - taken);
}
