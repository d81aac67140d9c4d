// The constants and structs that the host and the shaders share. This one declaration becomes Rust
// and, for a shader that imports this file, WGSL. There `usize` is another name for `u32`.

shared_with_wgsl! {
    constants {
        /// Invocations in a workgroup: a multiple of every GPU's subgroup, and within every limit.
        WORKGROUP: usize = 64;
        /// The invocations of 1,000 workgroups. A dispatch of fewer leaves part of a large card idle.
        FULL_DISPATCH: usize = 64000;
        /// The texels in a row of the control point texture. Every device allows this many.
        TEXTURE_WIDTH: u32 = 2048;

        /// Flattening counts t in steps of 1 / T_ONE = 2⁻²⁴, so t and 1 − t are both exact in `f32`.
        T_ONE: u32 = 0x1000000;
        /// The most segments proposed for a curve. A curve needs under 13,000 at any tolerance that
        /// `f32` can prove. Under a camera, each piece past that many adds one.
        MAX_SEGMENTS: u32 = 16384;
        /// The words of a piece of a curve under a camera, which `include/pieces.wgsl` describes.
        PIECE_WORDS: usize = 4;
        /// The bit of a table's head that says that its curve is certified and evaluated in fixed point.
        HEAD_FIXED: u32 = 0x80000000;
        /// The largest factor on a curve's tolerance that a budget can call for.
        MAX_COARSENING: f32 = 1e12;

        /// Limits on the caller's numbers in a frame, within which no product overflows or vanishes.
        MAX_FRAME_COORDINATE: f32 = 1e30;
        MAX_FRAME_WEIGHT: f32 = 1e6;
        MIN_FRAME_WEIGHT: f32 = 1e-6;

        /// The buffer `refinements` begins with status words, which are zero before the first stage.
        /// This word holds the `FLAG_` bits.
        STATUS_FLAGS: usize = 0;
        /// How many list nodes the certify stage has asked for, with those that did not fit.
        STATUS_NODES: usize = 1;
        /// The bitwise complement of the first path with an invalid number, or zero for none.
        STATUS_BAD_PATH: usize = 2;
        /// How many words the segment tables have asked for, with those that did not fit.
        STATUS_TABLE_WORDS: usize = 3;
        /// The bits of two `f32`, or zero for none: the factor on the tolerance under a budget, and
        /// under a camera about the least tolerance that the unproven segments would need.
        STATUS_COARSENING: usize = 4;
        STATUS_LEAST_TOLERANCE: usize = 5;
        /// 1 if the frame is past its budget, and is to be counted again.
        STATUS_RECOUNT: usize = 6;
        /// How many vertices and segments a frame has, whether or not they fit.
        STATUS_VERTICES: usize = 7;
        STATUS_SEGMENTS: usize = 8;
        /// An even number, since the rest of the buffer is read in pairs of words.
        STATUS_WORDS: usize = 10;

        /// The tolerance could not be proven for some curve.
        FLAG_UNPROVEN: u32 = 1;
        /// The work is past what the device's dispatches or buffers can hold.
        FLAG_TOO_LARGE: u32 = 2;
        /// A frame has more vertices than its vertex buffer holds.
        FLAG_OVERFLOWED: u32 = 4;
        /// The proposed segments are past their tables or their dispatches, and none is written.
        FLAG_UNCERTIFIED: u32 = 8;
        /// Some curve under the caller's transform is in fixed point.
        FLAG_FIXED: u32 = 16;

        /// The words of the buffer `draws` at which the arguments of each indirect draw begin: an
        /// indexed line list, a point list, and an instance of six vertices for each segment, to
        /// draw it as a rectangle. The count is the first word, or for instances the second.
        DRAW_LINES: usize = 0;
        DRAW_POINTS: usize = 5;
        DRAW_QUADS: usize = 9;
        DRAW_WORDS: usize = 13;

        /// The `f32` of a mesh vertex: position, unit normal and texture coordinates.
        VERTEX_WORDS: usize = 8;

        /// Stands for an index where there is none.
        NONE: u32 = 0xffffffff;
        /// Under a camera, the buffer `status` of a mesh has these words, which are zero before the
        /// first stage. The first holds the `FLAG_` bits.
        MESH_FLAGS: usize = 0;
        /// The bitwise complement of the first patch with an invalid number, or zero for none.
        MESH_BAD_PATCH: usize = 1;
        /// The vertices and triangles of the frame, whether or not they fit.
        MESH_VERTICES: usize = 2;
        MESH_TRIANGLES: usize = 3;
        /// How many tiles there are, how many of them have been queued, and how many are roots.
        MESH_TILES: usize = 4;
        MESH_QUEUED: usize = 5;
        MESH_ROOTS: usize = 6;
        /// The bits of three `f32`. The factor on all steps by which the frame is made to fit, or zero
        /// for none; how many times the tolerance the frame then keeps; and the largest bound on
        /// rounding, in pixels.
        MESH_STRETCH: usize = 7;
        MESH_COARSENING: usize = 8;
        MESH_WORST_ROUNDING: usize = 9;
        /// The first of 32 counts: the children that tiles ask for, by the stretch that spares them.
        MESH_DEMAND: usize = 10;
        MESH_WORDS: usize = 42;
        /// The tolerance counts as proven where rounding takes at most this share of it.
        MAX_ROUNDING_SHARE: f32 = 0.75;

        /// The quads of a patch's header, which `include/texels.wgsl` describes.
        HEADER_QUADS: usize = 3;

        /// The first entries of the buffer `launches`: for splitting tiles, for counting their vertices,
        /// and for the later stages over all tiles.
        LAUNCH_SPLIT: u32 = 0;
        LAUNCH_COUNT: u32 = 1;
        LAUNCH_TILES: u32 = 2;
    }

    structs {
        /// The uniform of a dispatch over one group of curves. A stage reads the fields it needs.
        CurveParams {
            /// The group's first curve among those of all groups, and how many curves it has.
            first_curve: u32,
            curves: u32,
            /// How many curves all groups have.
            all_curves: u32,
            /// The curves, segments or vertices of this dispatch, among those of all slices of its
            /// stage. An indirect dispatch has no `items`, and is told which slice it is.
            first_item: u32,
            items: u32,
            slice: u32,
            /// The words of `local_curves` and of `control_points` at which the group begins.
            local_start: u32,
            control_start: u32,

            /// For evaluating: where the group's output begins, and how many invocations it has.
            /// For flattening: the part of the output to write, which in a frame is all that the
            /// buffer holds; and for the host, the vertex of the buffer at which it is stored.
            first_vertex: u32,
            vertices: u32,
            output_start: u32,

            /// For evaluating: the range of samples to take on each curve, and 1 / `samples`.
            first_sample: u32,
            samples: u32,
            inverse_samples: f32,
            /// With equal steps, sample k lies at t = k / `steps`.
            steps: u32,
            inverse_steps: f32,

            /// For flattening: the word of `proposals` at which the tiles begin, and their number.
            tiles_start: u32,
            tiles: u32,
            /// The words of `proposals` at which the heads of the segment tables and the tables
            /// begin, and how many words the tables of all groups may take.
            heads_start: u32,
            tables_start: u32,
            table_capacity: u32,
            /// The pair of words in `refinements` that is the first list node, and how many fit.
            first_node: u32,
            node_capacity: u32,
            /// The word of `dispatches` at which the group's `SegmentDispatch` lies.
            dispatch_start: u32,
            /// For the host alone: an estimate of the group's segments that is seldom too low.
            expected_segments: u32,
            /// The most segments that the group's indirect slices take, how many slices have
            /// arguments, and the most segments in one: in `f32` and in fixed point.
            segment_capacity: u32,
            slices: u32,
            max_slice: u32,
            max_fixed_slice: u32,
            /// If all groups propose more segments than this, none is certified.
            max_segments: u32,
            /// 1 if, under a camera, each segment's first index is replaced by the t at its start.
            parameters: u32,
        }

        /// The uniform of the stages that keep a frame of curves within its budget.
        BudgetParams {
            /// How many curves there are, and how many of them are no lines.
            all_curves: u32,
            nonlinear_curves: u32,
            /// The vertices that the budget leaves for the insides of curves, and the list nodes that fit.
            inner_vertices: u32,
            node_capacity: u32,
            /// By what factor the round aims below the budget, and 1 if it is the last round.
            slack: f32,
            last: u32,
            /// How many sets of arguments the buffers of these names hold.
            gates: u32,
            dispatches: u32,
        }

        /// Where a curve of a frame belongs in the output. The buffer `entries` has one for each
        /// curve, group by group, and then one for each path.
        CurveEntry {
            /// For a tolerance, the curve's index in the caller's order; for equal steps, its first
            /// vertex. In a path's entry, the index of the curve after the path's last.
            slot: u32,
            /// Twice the index of the curve's path, plus one if the curve ends that path.
            path: u32,
        }

        /// The uniform of scan.wgsl.
        ScanParams {
            /// How many runs the values make, and how many of those each invocation takes.
            runs: u32,
            rounds: u32,
        }

        /// The uniform of a dispatch over patches.
        MeshParams {
            invocations: u32,
            /// The range of the buffer `tasks` that the invocations are shared out to.
            first_task: u32,
            tasks: u32,
        }

        /// A rectangle of (u, v) on one patch, with an invocation for each vertex, v fastest.
        VertexTask {
            /// The task's first invocation in the dispatch, and its first vertex in the output.
            start: u32,
            first_vertex: u32,
            /// The words of `inputs` at which its control points, its u and its v begin.
            net: u32,
            u: u32,
            v: u32,
            /// Where the net for its normals begins, which is not `net` if the patch is thin.
            normal_net: u32,
            /// How many values of v it has.
            columns: u32,
            /// An evaluated point p is stored as (x, y, z) + `size` · p.
            x: f32,
            y: f32,
            z: f32,
            size: f32,
            /// A tangent shorter than this may be all rounding error. It is far above 10⁻²⁰.
            noise: f32,
            /// The texture coordinates at u = 0 and 1, and at v = 0 and 1.
            u_from: f32,
            u_to: f32,
            v_from: f32,
            v_to: f32,
        }

        /// Consecutive triangles of one patch, with an invocation for each: first `regular` ones,
        /// two to a cell of the patch's grid, and then ones that are copied from `stitches`.
        TriangleTask {
            /// The task's first invocation in the dispatch, which is its first output triangle too.
            start: u32,
            regular: u32,
            /// Which of the patch's regular triangles comes first, and which of `stitches`.
            first_triangle: u32,
            first_stitch: u32,
            /// The grid's first vertex, and its cells along u and along v.
            first_vertex: u32,
            rows: u32,
            columns: u32,
            /// The rectangle of regular cells: its first cell, and its cells along v.
            first_row: u32,
            first_column: u32,
            width: u32,
        }

        /// A vertex on a border that patches share, and the position that they all give it.
        Weld {
            vertex: u32,
            x: f32,
            y: f32,
            z: f32,
        }

        /// The uniform of the stages in `tiles/`. A stage reads the fields it needs.
        TileParams {
            /// The patches of a group, or those that a dispatch of the cull stage takes; and all patches.
            first_patch: u32,
            patches: u32,
            all_patches: u32,
            /// The quad of `nets`, and the word of `point_indices`, at which the first of them begins.
            first_point: u32,
            /// The word of the caller's buffer at which its points begin, and the words of each.
            point_offset: u32,
            point_stride: u32,

            /// The entry of `launches` that started this dispatch, or the entries that it is to fill in.
            first_launch: u32,
            end_launch: u32,
            /// Which pass over the tiles, or which round of counting, this is; and how many there are.
            round: u32,
            rounds: u32,

            /// The most tiles in the frame, and the most of this group in one pass.
            tile_capacity: u32,
            pass_capacity: u32,
            /// The most vertices in the frame, and the most that the buffers could be made to hold.
            vertex_capacity: u32,
            max_vertex_capacity: u32,
        }

        /// An indirect dispatch over a range of tiles or vertices, or over one part of the range.
        Launch {
            /// The workgroup counts, and the items that the dispatch works on. A shader writes these.
            x: u32,
            y: u32,
            z: u32,
            first: u32,
            end: u32,
            /// The items of the range that come before this part, and the most that it has.
            skip: u32,
            most: u32,
            per_workgroup: u32,
        }

        /// A patch under a camera. The buffer `patches` has them group by group.
        PatchRecord {
            /// A point p of its fixed-point net lies at (x, y, z) + `unit` · p.
            x: f32,
            y: f32,
            z: f32,
            unit: f32,
            /// A ball around the patch.
            centre_x: f32,
            centre_y: f32,
            centre_z: f32,
            radius: f32,
            /// How far welding may move a vertex.
            gap: f32,
            /// Its range of `spans`.
            first_span: u32,
            end_span: u32,
            /// A bit for each side along which triangles have no area and are left out. Two such sides
            /// never meet.
            poles: u32,
            /// Its index in the caller's order.
            index: u32,
            /// The tile that is the whole patch, or NONE if it is not drawn. The cull stage writes this.
            root: u32,
        }

        /// A side of a patch, or a part of one, and what it meets. The spans of a patch cover its four
        /// sides, in the order of side and t. Side 2 · axis + end runs along that axis, where the other
        /// parameter is that end.
        SideSpan {
            /// Four times the patch, plus the side.
            side: u32,
            /// The side's t, in units of 1 / T_ONE, where the seam begins and ends. It may run backwards.
            start: u32,
            end: u32,
            /// The next span of the same seam, in a ring. A span that meets none names itself.
            next: u32,
            /// Where the seam's curve lies in `texels` or `point_indices`, or NONE, and how many control points it has.
            curve: u32,
            points: u32,
            /// Where the points at the seam's two ends lie there, as curves of one point.
            start_corner: u32,
            end_corner: u32,
        }

        /// A rectangle of a patch's parameters: the whole patch, or a child of another tile.
        Tile {
            /// Its patch, and the tile that was split into it, or NONE.
            owner: u32,
            parent: u32,
            /// Its least u and v, and its widths, which are powers of two, in units of 1 / T_ONE.
            u: u32,
            v: u32,
            width_u: u32,
            width_v: u32,
            /// How wide a triangle may be in u and in v, in the same units. Both are zero if the tile is
            /// out of view.
            step_u: f32,
            step_v: f32,
            /// In pixels: the most that such a triangle is off, and a bound on what rounding adds.
            available: f32,
            rounding: f32,
            /// The tile is a leaf, and so is drawn, from this stretch on and below that one. Below the
            /// first its children are drawn, and from the second on an ancestor is.
            leaf_from: f32,
            leaf_below: f32,
            /// The base-2 logarithms of its children along u and along v, in two bits each.
            split: u32,
            /// The first of its children, which come v fastest.
            children: u32,
        }
    }
}
