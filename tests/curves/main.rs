//! Curves on both back ends, against formulas and a Bernstein sum.

mod awaiting;
mod budget;
mod building;
mod camera;
mod chunks;
mod engines;
mod executor;
mod exported;
mod frame;
mod hard;
mod interrupting;
mod kinds;
mod oracle;
mod outlines;
mod refusals;
mod renderer;
mod samples;
mod single;
mod spacing;
mod tolerance;
mod verification;
mod view_frame;
mod view_one_call;
mod within;
mod zoom;
