//! The event loop. It sleeps until something changes.

use std::path::PathBuf;
use std::sync::Arc;

use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::{StartCause, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow};
use winit::window::{Window, WindowId};

use crate::screen::Screen;
use crate::state::State;
use crate::viewer::Viewer;
use crate::{Result, screenshot};

pub struct App {
    first_state: Option<State>,
    screenshot: Option<PathBuf>,
    open: Option<(Screen, Viewer)>,
    pub outcome: Result<()>,
}

impl App {
    pub fn new(state: State, screenshot: Option<PathBuf>) -> Self {
        Self { first_state: Some(state), screenshot, open: None, outcome: Ok(()) }
    }

    fn start(&mut self, events: &ActiveEventLoop, state: State) -> Result<()> {
        let attributes = Window::default_attributes()
            .with_title("casteljau viewer")
            .with_inner_size(LogicalSize::new(1200, 720))
            .with_visible(self.screenshot.is_none());
        let window = Arc::new(events.create_window(attributes)?);
        let screen = pollster::block_on(Screen::new(window, events.owned_display_handle()))?;
        let mut viewer = Viewer::new(&screen, state)?;
        match &self.screenshot {
            Some(path) => screenshot::save(&screen, &mut viewer, path).map(|()| events.exit())?,
            None => self.open = Some((screen, viewer)),
        }
        Ok(())
    }

    fn handle(&mut self, events: &ActiveEventLoop, event: &WindowEvent) -> Result<()> {
        let Some((screen, viewer)) = &mut self.open else { return Ok(()) };
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => {
                // A frame may still be due, and there is no window to draw it in.
                self.open = None;
                events.exit();
            }
            event => viewer.handle(screen, events, event)?,
        }
        Ok(())
    }

    fn stop_on_error(&mut self, events: &ActiveEventLoop, outcome: Result<()>) {
        if outcome.is_err() {
            self.outcome = outcome;
            events.exit();
        }
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let outcome = self.first_state.take().map_or(Ok(()), |state| self.start(events, state));
        self.stop_on_error(events, outcome);
    }

    fn new_events(&mut self, events: &ActiveEventLoop, cause: StartCause) {
        if let (StartCause::ResumeTimeReached { .. }, Some((screen, _))) = (cause, &self.open) {
            events.set_control_flow(ControlFlow::Wait);
            screen.window.request_redraw();
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let outcome = self.handle(events, &event);
        self.stop_on_error(events, outcome);
    }

    /// The surface must go while there is still a connection to the display.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.open = None;
    }
}
