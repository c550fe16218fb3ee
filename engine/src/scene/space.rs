//! What the points of a page stand for, so that another program can draw the scene in the data's own coordinates.

use std::sync::{Arc, Mutex, PoisonError};

use nalgebra::{Matrix3, Vector3};

use super::plane::{Point, Rect};
use super::ticks::Scale;

#[derive(Clone, Debug)]
pub enum Space {
    /// If it `keeps_shape`, the ratio of its axes' units matters.
    Plot {
        rect: Rect,
        axes: [AxisRange; 2],
        keeps_shape: bool,
    },
    Projected(Orthographic),
}

/// An axis: its label, its scale, and its ends' positions on that.
#[derive(Clone, Debug)]
pub struct AxisRange {
    pub label: String,
    pub scale: Scale,
    pub ends: [f64; 2],
}

/// A polygon or solid that is drawn without axes.
#[derive(Clone, Debug)]
pub struct Orthographic {
    pub area: Rect,
    /// Takes a point to the page, less `shift`, and to its depth.
    pub turn: Matrix3<f64>,
    pub shift: Point,
    pub bounds: [Vector3<f64>; 2],
    pub names: Vec<String>,
    /// A solid's azimuth and elevation.
    pub viewpoint: Option<[f64; 2]>,
    pub placed: DrawnPoints,
}

/// The points of a solid that have been put on the page, which loses their depth.
#[derive(Clone, Debug, Default)]
pub struct DrawnPoints(Arc<Mutex<Vec<Vector3<f64>>>>);

impl DrawnPoints {
    pub fn add(&self, point: Vector3<f64>) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(point);
    }

    pub fn all(&self) -> Vec<Vector3<f64>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

impl Space {
    pub fn area(&self) -> Rect {
        match self {
            Self::Plot { rect, .. } => *rect,
            Self::Projected(projection) => projection.area,
        }
    }
}
