//! One frame: take the input, tessellate what changed, and draw.

use std::time::Duration;

use web_time::Instant;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow};

use crate::Result;
use crate::interface::{self, Readings};
use crate::render::{Curves, DepthProbe, Gui, Surfaces, Timer};
use crate::screen::Screen;
use crate::state::State;

/// How soon to look again for a result or a file that is on its way.
const POLL: Duration = Duration::from_millis(15);

pub struct Viewer {
    pub state: State,
    pub gui: Gui,
    pub curves: Curves,
    pub surfaces: Surfaces,
    probe: DepthProbe,
    timer: Timer,
    device: wgpu::Device,
    queue: wgpu::Queue,
}

impl Viewer {
    pub fn new(screen: &Screen, state: State) -> Result<Self> {
        Ok(Self {
            state,
            gui: Gui::new(screen),
            curves: Curves::new(screen)?,
            surfaces: Surfaces::new(screen)?,
            probe: DepthProbe::new(screen),
            timer: Timer::new(screen),
            device: screen.device.clone(),
            queue: screen.queue.clone(),
        })
    }

    /// Draws a frame if the event asks for one, and has the loop sleep until the next is needed. Any
    /// other event is input for the next frame.
    pub fn handle(
        &mut self,
        screen: &mut Screen,
        events: &ActiveEventLoop,
        event: &WindowEvent,
    ) -> Result<()> {
        if *event != WindowEvent::RedrawRequested {
            self.gui.take(event);
            return Ok(());
        }
        let start = Instant::now();
        let pause = screen.present(|target| self.frame(target))?;
        self.state.frame_time = start.elapsed();
        let next = Instant::now().checked_add(pause).filter(|_| pause != Duration::MAX);
        events.set_control_flow(next.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
        Ok(())
    }

    /// Draws into `target`, and gives the time until the next frame is needed.
    pub fn frame(&mut self, target: &wgpu::Texture) -> Duration {
        let received = self.receive();
        let (state, timer) = (&mut self.state, &mut self.timer);
        state.attempt(received);
        state.finish_opening();
        let readings = Readings {
            adapter: self.device.adapter_info(),
            target_size: [target.width(), target.height()],
            curves: &self.curves.reports.latest,
            surfaces: &self.surfaces.reports.latest,
            milliseconds: timer.milliseconds(),
        };
        let output = self.gui.run(|ui| interface::show(ui, state, &readings));

        if state.is_new {
            timer.clear();
        }
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let flattened = self.curves.tessellate(&mut encoder, state, timer);
        let meshed = self.surfaces.tessellate(&mut encoder, state, timer);
        let has_failed = state.attempt(flattened.and(meshed)).is_none();

        let target_view = target.create_view(&Default::default());
        self.surfaces.draw(&mut encoder, &target_view, state, timer);
        self.curves.draw(&mut encoder, &target_view, state, timer);
        let pause = self.gui.draw(&mut encoder, &target_view, output);
        self.probe.record(&mut encoder, state, &self.surfaces);
        timer.resolve(&mut encoder);
        self.queue.submit([encoder.finish()]);
        self.curves.ask_for_report();
        self.surfaces.ask_for_report();
        (state.is_new, state.is_edited) = (false, false);
        // The panel was laid out before the error.
        if has_failed || self.is_busy() { pause.min(POLL) } else { pause }
    }

    /// Takes what has come back from the GPU, without waiting for the rest.
    fn receive(&mut self) -> Result<()> {
        self.device.poll(wgpu::PollType::Poll)?;
        self.curves.reports.receive()?;
        self.surfaces.reports.receive()?;
        self.probe.receive(&mut self.state.depths)?;
        self.timer.receive()
    }

    /// Whether a later frame will show more, without any input.
    pub fn is_busy(&self) -> bool {
        self.curves.reports.is_waiting()
            || self.surfaces.reports.is_waiting()
            || self.probe.is_waiting()
            || self.timer.is_waiting()
            || self.state.is_opening()
    }
}
