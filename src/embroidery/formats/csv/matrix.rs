//! The affine transforms of `MATRIX` rows, in the file's own plane, where y is down.

/// Where the unit steps along x and y go, and where the origin goes.
#[derive(Clone, Copy)]
pub(super) struct Matrix {
    axes: [[f64; 2]; 2],
    origin: [f64; 2],
}

impl Default for Matrix {
    fn default() -> Self {
        Self::scaling([1.0; 2])
    }
}

impl Matrix {
    pub(super) fn translation(origin: [f64; 2]) -> Self {
        Self { origin, ..Self::default() }
    }

    pub(super) fn scaling([x, y]: [f64; 2]) -> Self {
        Self { axes: [[x, 0.0], [0.0, y]], origin: [0.0; 2] }
    }

    /// Clockwise, as the design is seen.
    pub(super) fn rotation(degrees: f64) -> Self {
        let (sin, cos) = degrees.to_radians().sin_cos();
        Self { axes: [[cos, sin], [-sin, cos]], origin: [0.0; 2] }
    }

    /// The same transform, with `pivot` in the place of the origin.
    pub(super) fn about(self, pivot: [f64; 2]) -> Self {
        Self::translation(pivot.map(|it| -it)).then(self).then(Self::translation(pivot))
    }

    pub(super) fn then(self, next: Self) -> Self {
        let turned = Self { origin: [0.0; 2], ..next };
        Self { axes: self.axes.map(|axis| turned.apply(axis)), origin: next.apply(self.origin) }
    }

    pub(super) fn apply(self, [x, y]: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| x * self.axes[0][axis] + y * self.axes[1][axis] + self.origin[axis])
    }
}
