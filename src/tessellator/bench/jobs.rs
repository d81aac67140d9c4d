//! The jobs that are timed: made-up curves and patches, and the check of their results.

use crate::error::Error;
use crate::geometry::{Batch, Mesh, Patch, Polylines, SurfaceBatch};
use crate::options::{FlattenOptions, MeshOptions, Strategy, Workload};
use crate::reference::{verify, verify_mesh};
use crate::tessellator::Tessellator;

/// Curves lie in the unit square. `f32` proves this tolerance on them up to degree 20, as they are.
pub(super) const TOLERANCE: f64 = 2e-3;

/// The equal steps of [`Workload::Tabled`] and of a mesh, and those of [`Workload::Evaluate`].
pub(super) const FEW_STEPS: u64 = 16;
pub(super) const MANY_STEPS: u64 = 512;

pub(crate) enum Job {
    Curves(Box<Batch>, FlattenOptions),
    Surfaces(SurfaceBatch, MeshOptions),
}

/// The memory of a job's result, which is used again.
#[derive(Default)]
pub(crate) struct Output {
    pub polylines: Polylines,
    pub mesh: Mesh,
}

impl Job {
    /// A job on `count` plane polynomial curves, or on as many separate patches. It is the same each time.
    pub fn new(workload: Workload, degree: usize, count: usize) -> Result<Self, Error> {
        let mut random = Random(0);
        let options = match workload {
            Workload::Fewest => FlattenOptions::tolerance(TOLERANCE),
            Workload::Fastest => {
                FlattenOptions::tolerance(TOLERANCE).with_strategy(Strategy::Fastest)
            }
            Workload::Tabled => FlattenOptions::segments(FEW_STEPS),
            Workload::Evaluate => FlattenOptions::segments(MANY_STEPS),
            Workload::Mesh => {
                let patches = (0..count).map(|index| hill(index, degree, &mut random));
                let batch = patches.collect::<Result<_, _>>()?;
                return Ok(Self::Surfaces(batch, MeshOptions::segments(FEW_STEPS)));
            }
        };
        let (mut batch, mut points) = (Batch::new(2)?, vec![[0.0; 2]; degree + 1]);
        for _ in 0..count {
            points.fill_with(|| [random.unit(), random.unit()]);
            batch.push(&points)?;
        }
        Ok(Self::Curves(Box::new(batch), options))
    }

    /// Does the job, and returns how many vertices it made.
    pub async fn run(
        &self,
        tessellator: &mut Tessellator,
        output: &mut Output,
    ) -> Result<usize, Error> {
        match self {
            Self::Curves(batch, options) => {
                tessellator.flatten_into_async(batch, options, &mut output.polylines).await?;
                Ok(output.polylines.vertex_count())
            }
            Self::Surfaces(batch, options) => {
                tessellator.mesh_into_async(batch, options, &mut output.mesh).await?;
                Ok(output.mesh.vertex_count())
            }
        }
    }

    /// Holds all of the `output` that `tessellator` made against the reference, and tells the first
    /// thing that is wrong.
    pub async fn check(
        &self,
        tessellator: &mut Tessellator,
        output: &Output,
    ) -> Result<Option<String>, Error> {
        let found = match self {
            Self::Surfaces(batch, _) => verify_mesh(batch, &output.mesh)?,
            Self::Curves(batch, _) if output.polylines.tolerance().is_none() => {
                verify(batch, &output.polylines)?
            }
            // A tolerance is verified through parameters, which would slow the timed job. So it is
            // done again with them, and both results must agree to the rounding of `f32`.
            Self::Curves(batch, options) => {
                let options = options.clone().with_parameters(true);
                let again = tessellator.flatten_async(batch, &options).await?;
                let mut pairs = again.points().iter().zip(output.polylines.points());
                if again.offsets() != output.polylines.offsets()
                    || !pairs.all(|(a, b)| (a - b).abs() <= TOLERANCE / 64.0)
                {
                    return Ok(Some("the same job gave other vertices the second time".into()));
                }
                verify(batch, &again)?
            }
        };
        Ok(found.failure().map(String::from))
    }
}

/// A patch of random heights over a unit square, which touches that of no other `index`.
fn hill(index: usize, degree: usize, random: &mut Random) -> Result<Patch, Error> {
    let corner = [index % 128, index / 128].map(|cell| 2.0 * cell as f64);
    let point = |i: usize| {
        let [u, v] = [i / (degree + 1), i % (degree + 1)].map(|line| line as f64 / degree as f64);
        [corner[0] + u, corner[1] + v, random.unit()]
    };
    Ok(Patch::new([degree + 1; 2], &Vec::from_iter((0..(degree + 1).pow(2)).map(point)))?)
}

/// Knuth's linear congruential generator from MMIX.
struct Random(u64);

impl Random {
    /// The next number from 0 to 1.
    fn unit(&mut self) -> f64 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }
}
