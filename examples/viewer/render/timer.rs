//! Times the passes of a frame with timestamp queries, where the device has them.

use std::collections::BTreeMap;

use super::pipeline::buffer;
use super::readback::{self, InFlight};
use crate::Result;
use crate::screen::Screen;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Pass {
    Animate,
    Flatten,
    Mesh,
    DrawCurves,
    DrawSurfaces,
}

const PASS_COUNT: u32 = Pass::DrawSurfaces as u32 + 1;

/// The bytes of a pass's two timestamps.
const PAIR: u64 = 2 * wgpu::QUERY_SIZE as u64;

pub struct Timer {
    /// The queries, and the buffer that they are resolved into.
    queries: Option<(wgpu::QuerySet, wgpu::Buffer)>,
    /// The passes of the frame that is being recorded.
    timed: Vec<Pass>,
    in_flight: InFlight<Vec<(Pass, f64)>>,
    milliseconds: BTreeMap<Pass, f64>,
    device: wgpu::Device,
    milliseconds_per_tick: f64,
}

impl Timer {
    pub fn new(screen: &Screen) -> Self {
        let device = screen.device.clone();
        let queries = device.features().contains(wgpu::Features::TIMESTAMP_QUERY).then(|| {
            let (ty, count) = (wgpu::QueryType::Timestamp, 2 * PASS_COUNT);
            let set = device.create_query_set(&wgpu::QuerySetDescriptor { label: None, ty, count });
            let size = u64::from(PASS_COUNT) * wgpu::QUERY_RESOLVE_BUFFER_ALIGNMENT;
            let usage = wgpu::BufferUsages::QUERY_RESOLVE | wgpu::BufferUsages::COPY_SRC;
            (set, buffer(&device, size, usage))
        });
        Self {
            queries,
            timed: Vec::new(),
            in_flight: InFlight::new(),
            milliseconds: BTreeMap::new(),
            device,
            milliseconds_per_tick: 1e-6 * f64::from(screen.queue.get_timestamp_period()),
        }
    }

    pub fn compute(&mut self, pass: Pass) -> Option<wgpu::ComputePassTimestampWrites<'_>> {
        let (query_set, _) = self.queries.as_ref()?;
        self.timed.push(pass);
        Some(wgpu::ComputePassTimestampWrites {
            query_set,
            beginning_of_pass_write_index: Some(2 * pass as u32),
            end_of_pass_write_index: Some(2 * pass as u32 + 1),
        })
    }

    /// A render pass is timed only after a compute pass. Otherwise each frame that shows new times
    /// would bring newer ones, and the viewer would never rest.
    pub fn render(&mut self, pass: Pass) -> Option<wgpu::RenderPassTimestampWrites<'_>> {
        if self.timed.is_empty() {
            return None;
        }
        self.compute(pass).map(|writes| wgpu::RenderPassTimestampWrites {
            query_set: writes.query_set,
            beginning_of_pass_write_index: writes.beginning_of_pass_write_index,
            end_of_pass_write_index: writes.end_of_pass_write_index,
        })
    }

    /// Sends for the timestamps, after the frame's last timed pass.
    pub fn resolve(&mut self, encoder: &mut wgpu::CommandEncoder) {
        let timed = std::mem::take(&mut self.timed);
        let Some((set, resolved)) = self.queries.as_ref().filter(|_| !timed.is_empty()) else {
            return;
        };
        let size = PAIR * timed.len() as u64;
        let ticks = readback::read::<[u64; 2]>(&self.device, encoder, size, |encoder, staging| {
            for (pass, slot) in timed.iter().zip(0..) {
                let (first, at) = (2 * *pass as u32, slot * wgpu::QUERY_RESOLVE_BUFFER_ALIGNMENT);
                encoder.resolve_query_set(set, first..first + 2, resolved, at);
                encoder.copy_buffer_to_buffer(resolved, at, staging, slot * PAIR, PAIR);
            }
        });
        let period = self.milliseconds_per_tick;
        // Some drivers give a pair out of order now and then.
        let time = move |(pass, [begin, end]): (Pass, [u64; 2])| {
            Some((pass, period * end.checked_sub(begin)? as f64))
        };
        self.in_flight.push(async move {
            Ok(timed.into_iter().zip(ticks.await?).filter_map(time).collect())
        });
    }

    pub fn receive(&mut self) -> Result<()> {
        while let Some(times) = self.in_flight.take()? {
            self.milliseconds.extend(times);
        }
        Ok(())
    }

    /// Forgets the times, when the scene is replaced.
    pub fn clear(&mut self) {
        self.in_flight.clear();
        self.milliseconds.clear();
    }

    /// What each pass took when it was last timed, or `None` on a device without timestamps.
    pub fn milliseconds(&self) -> Option<&BTreeMap<Pass, f64>> {
        self.queries.as_ref().map(|_| &self.milliseconds)
    }

    pub fn is_waiting(&self) -> bool {
        !self.in_flight.is_empty()
    }
}
