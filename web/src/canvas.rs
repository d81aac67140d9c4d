//! The event loop on a canvas. Unlike a window's, it has to await its device.

use std::sync::Arc;

use web_sys::HtmlCanvasElement;
use winit::application::ApplicationHandler;
use winit::event::{DeviceId, StartCause, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::platform::web::{EventLoopExtWebSys, WindowAttributesExtWebSys};
use winit::window::{Window, WindowId};

use crate::Result;
use crate::screen::Screen;
use crate::stage::{Mode, Shown, Stage};
use crate::state::{Settings, State};
use crate::viewer::Viewer;

/// Hands the loop to the browser, and returns.
pub fn run(stage: Stage, canvas: HtmlCanvasElement) -> Result<()> {
    let events = EventLoop::new().map_err(|error| error.to_string())?;
    events.spawn_app(App { stage, canvas: Some(canvas) });
    Ok(())
}

struct App {
    stage: Stage,
    /// Until the window is made of it.
    canvas: Option<HtmlCanvasElement>,
}

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let Some(canvas) = self.canvas.take() else { return };
        let attributes = Window::default_attributes().with_canvas(Some(canvas)).with_active(false);
        let window = events.create_window(attributes).map_err(|error| error.to_string());
        let (stage, display) = (self.stage.clone(), events.owned_display_handle());
        wasm_bindgen_futures::spawn_local(async move {
            let screen = async { Screen::new(Arc::new(window?), display).await }.await;
            stage.change(|shown| {
                let outcome = screen.and_then(|screen| begin_drawing(shown, screen));
                stop_on_error(shown, outcome);
            });
        });
    }

    fn new_events(&mut self, events: &ActiveEventLoop, cause: StartCause) {
        if let StartCause::ResumeTimeReached { .. } = cause {
            events.set_control_flow(ControlFlow::Wait);
            self.stage.change(|shown| {
                if let Mode::Drawn(drawn) = &shown.mode {
                    drawn.0.window.request_redraw();
                }
            });
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, mut event: WindowEvent) {
        // On a canvas winit makes each finger a device, and egui sees a pinch only within one.
        if let WindowEvent::Touch(touch) = &mut event {
            touch.device_id = DeviceId::dummy();
        }
        self.stage.change(|shown| {
            if let Mode::Drawn(drawn) = &mut shown.mode {
                let (screen, viewer) = &mut **drawn;
                let outcome = viewer.handle(screen, events, &event);
                stop_on_error(shown, outcome);
            }
        });
    }
}

fn begin_drawing(shown: &mut Shown, screen: Screen) -> Result<()> {
    // The scene moves in last, so that a failure leaves it on the stage.
    let mut viewer = Viewer::new(&screen, State::new(Default::default(), Settings::default()))?;
    viewer.state = shown.mode.take_state();
    screen.window.request_redraw();
    shown.mode = Mode::Drawn(Box::new((screen, viewer)));
    Ok(())
}

/// After an error nothing more is drawn, and the scene stays to be saved.
fn stop_on_error(shown: &mut Shown, outcome: Result<()>) {
    if let Err(error) = outcome {
        shown.mode = Mode::Undrawn(Box::new(shown.mode.take_state()));
        shown.failure = Some(error.to_string());
    }
}
