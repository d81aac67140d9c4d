// One invocation per proposed segment. Proves that the segment keeps the tolerance, or else refines
// it: adds vertices inside it until each part is proven. If that fails, the rest of the segment
// stays whole and the status says so. One of the three first imports gives `part_passes`. It
// reads the curve again for each try, since keeping it beside the part would take twice the registers.
//
// Added vertices go into a linked list for each curve, in no order. After its status words,
// `refinements` holds pairs of words: a head for each curve, and then the nodes. A node is (t in units
// of 1 / T_ONE, next pair), a head uses only its second word, and a next pair of 0 ends the list.

#import include/certify_local.wgsl // if FIXED == 0u
#import include/certify_projected.wgsl // if CAMERA == 1u
#import include/certify_transformed.wgsl // if FIXED > CAMERA
#import include/curve_params.wgsl
#import include/segment.wgsl
#import include/segment_range.wgsl
#import include/status.wgsl
#import include/structs.rs

// Lavapipe silently ends an invocation's loops after 65,535 turns in all, and a try takes up to 90,
// or 150 in fixed point.
const MAX_TRIES = 500u - 100u * FIXED;

// Adds a vertex to the list of the group's curve of this index. A node that does not fit is counted
// all the same, so that the host sees it: a one-call job is then run again with fewer curves, and a
// frame is not drawn.
fn add_vertex(index: u32, parameter: u32) {
    let node = atomicAdd(&refinements[STATUS_NODES], 1u);
    if node < group.node_capacity {
        let at = group.first_node + node;
        let head = STATUS_WORDS / 2u + group.first_curve + index;
        atomicStore(&refinements[2u * at], parameter);
        atomicStore(&refinements[2u * at + 1u], atomicExchange(&refinements[2u * head + 1u], at));
    }
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let segment = find_segment(id);
    if segment.curve >= group.curves {
        return;
    }
    let range = parameter_range(segment);
    if range.hidden {
        return;
    }
    var start = range.start;
    let end = range.end;

    // The part before `start` is proven. The loop tries the rest, and if that fails, bisects between
    // `good`, the furthest end that has passed, and `bad`, the nearest that has failed.
    var good = start;
    var bad = end;
    var probe = end;
    var tries = 0u;
    loop {
        let passed = part_passes(segment.curve, start, probe);
        tries++;
        if passed && probe == end {
            return;
        }
        good = select(good, probe, passed);
        bad = select(probe, bad, passed);
        probe = (good + bad) / 2u;
        // Most failures are slight, so a first half that passes is taken at once. Later vertices are
        // placed to within a sixteenth of the longest part that passes.
        if good > start && (tries == 2u || bad - good <= max((good - start) / 16u, 1u)) {
            add_vertex(segment.curve, good);
            start = good;
            bad = end;
            probe = end;
        } else if probe == good {
            // Even the shortest part fails.
            break;
        }
        if tries == MAX_TRIES {
            break;
        }
    }
    raise_flag(FLAG_UNPROVEN);
}
