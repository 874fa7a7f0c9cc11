//! Making sure that what is being typed counts.
//!
//! A field takes its text when it is drawn after losing the focus. So it must lose the focus one
//! frame before a command reads the project, and before a click closes the panel that it is in.

use eframe::egui::{Context, Event, RawInput, SurrenderFocusOn};

#[derive(Default)]
pub struct Typing {
    /// Whether commands are waiting for the field to be left.
    awaited: bool,
    /// The end of a click that came in the same frame as its start, and all that followed it.
    held_back: Vec<Event>,
}

impl Typing {
    pub fn new(context: &Context) -> Self {
        context.options_mut(|options| {
            options.input_options.surrender_focus_on = SurrenderFocusOn::Presses;
        });
        Self::default()
    }

    /// Spreads a quick click over two frames: the first leaves the field, the second acts.
    pub fn pace(&mut self, context: &Context, input: &mut RawInput) {
        input.events.splice(0..0, self.held_back.drain(..));
        let is_press = |event: &Event| matches!(event, Event::PointerButton { pressed: true, .. });
        if let Some(press) = input.events.iter().position(is_press)
            && context.text_edit_focused()
        {
            self.held_back = input.events.split_off(press + 1);
            context.request_repaint();
        }
    }

    pub fn is_awaited(&self) -> bool {
        self.awaited
    }

    /// Called before the panels are drawn.
    pub fn leave_field_if_awaited(&self, context: &Context) {
        if self.awaited {
            context.memory_mut(|memory| memory.stop_text_input());
        }
    }

    /// Whether commands must wait for the next frame. They never wait twice.
    pub fn delays_commands(&mut self, context: &Context, has_commands: bool) -> bool {
        self.awaited = !self.awaited && has_commands && context.text_edit_focused();
        if self.awaited {
            context.request_repaint();
        }
        self.awaited
    }
}
