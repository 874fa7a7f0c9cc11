//! What is drawn over the layers, as plain shapes: the window paints them, and the report writes
//! them as SVG. So the two maps cannot drift apart.

mod frame;
pub mod furniture;
mod labels;
mod room;
mod shape;
mod signs;

pub use frame::Frame;
pub use labels::Labeller;
pub use room::{ROOM_TITLE, close_up, room_fill, room_outlines, trapezia};
pub use shape::{Anchor, HALO, INK, Pen, Shape, Spot, polar};
pub use signs::{LAYER_OPACITY, Line, Sign, disc, disc_title, paler};
