//! One number, or as many side by side as the processor's vectors hold.
//!
//! Only operations that IEEE 754 rounds exactly are offered, and no fused multiply-add, so every lane
//! gets the very bits that a plain `f32` does. All is inlined, or it would leave the function that
//! has the vector instructions enabled.

use std::ops::{Add, Div, Mul, Sub};

use leadtime_base::Ne;
use pulp::Simd;

/// Keeps a division by a vanishing length finite.
const TINY: f32 = 1e-9;

pub trait Real:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f32, Output = Self>
    + Mul<f32, Output = Self>
{
    const WIDTH: usize;

    /// `value` in every lane. `self` only lends its instruction set.
    fn all(self, value: f32) -> Self;
    /// The first `WIDTH` of `values`.
    fn load(self, values: &[f32]) -> Self;
    fn store(self, values: &mut [f32]);
    fn sqrt(self) -> Self;
    fn least(self, other: Self) -> Self;
    fn most(self, other: Self) -> Self;

    #[inline(always)]
    fn abs(self) -> Self {
        self.most(self * -1.0)
    }

    #[inline(always)]
    fn within(self, low: f32, high: f32) -> Self {
        self.least(self.all(high)).most(self.all(low))
    }

    #[inline(always)]
    fn over(self, length: Self) -> Self {
        self / (length + TINY)
    }
}

impl Real for f32 {
    const WIDTH: usize = 1;

    #[inline(always)]
    fn all(self, value: f32) -> f32 {
        value
    }
    #[inline(always)]
    fn load(self, values: &[f32]) -> f32 {
        values[0]
    }
    #[inline(always)]
    fn store(self, values: &mut [f32]) {
        values[0] = self;
    }
    #[inline(always)]
    fn sqrt(self) -> f32 {
        f32::sqrt(self)
    }
    #[inline(always)]
    fn least(self, other: f32) -> f32 {
        if self < other { self } else { other }
    }
    #[inline(always)]
    fn most(self, other: f32) -> f32 {
        if self > other { self } else { other }
    }
}

#[derive(Clone, Copy)]
pub struct Lanes<S: Simd>(S, S::f32s);

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        Lanes(simd, simd.splat_f32s(0.0))
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $instruction:ident) => {
        impl<S: Simd> $trait for Lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Lanes(self.0, self.0.$instruction(self.1, other.1))
            }
        }

        impl<S: Simd> $trait<f32> for Lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f32) -> Self {
                self.$method(self.all(other))
            }
        }
    };
}

operator!(Add, add, add_f32s);
operator!(Sub, sub, sub_f32s);
operator!(Mul, mul, mul_f32s);
operator!(Div, div, div_f32s);

impl<S: Simd> Real for Lanes<S> {
    const WIDTH: usize = S::F32_LANES;

    #[inline(always)]
    fn all(self, value: f32) -> Self {
        Lanes(self.0, self.0.splat_f32s(value))
    }
    #[inline(always)]
    fn load(self, values: &[f32]) -> Self {
        Lanes(self.0, bytemuck::pod_read_unaligned(bytemuck::cast_slice(&values[..Self::WIDTH])))
    }
    #[inline(always)]
    fn store(self, values: &mut [f32]) {
        values[..Self::WIDTH].copy_from_slice(bytemuck::cast_slice(&[self.1]));
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Lanes(self.0, self.0.sqrt_f32s(self.1))
    }
    #[inline(always)]
    fn least(self, other: Self) -> Self {
        Lanes(self.0, self.0.min_f32s(self.1, other.1))
    }
    #[inline(always)]
    fn most(self, other: Self) -> Self {
        Lanes(self.0, self.0.max_f32s(self.1, other.1))
    }
}

/// North and east, or ahead and to starboard.
#[derive(Clone, Copy)]
pub struct Pair<T>(pub T, pub T);

impl<T: Real> Pair<T> {
    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        Pair(self.0 + other.0, self.1 + other.1)
    }
    #[inline(always)]
    pub fn minus(self, other: Self) -> Self {
        Pair(self.0 - other.0, self.1 - other.1)
    }
    #[inline(always)]
    pub fn times(self, factor: T) -> Self {
        Pair(self.0 * factor, self.1 * factor)
    }
    #[inline(always)]
    pub fn scaled(self, factor: f32) -> Self {
        Pair(self.0 * factor, self.1 * factor)
    }
    /// Part by part.
    #[inline(always)]
    pub fn weighted(self, other: Self) -> Self {
        Pair(self.0 * other.0, self.1 * other.1)
    }
    #[inline(always)]
    pub fn dot(self, other: Self) -> T {
        self.0 * other.0 + self.1 * other.1
    }
    #[inline(always)]
    pub fn length(self) -> T {
        self.dot(self).sqrt()
    }
    #[inline(always)]
    pub fn direction(self) -> Self {
        self.times(self.0.all(1.0).over(self.length()))
    }
    /// Turned clockwise by the bearing of `bow`: from the hull's axes to the earth's.
    #[inline(always)]
    pub fn ashore(self, bow: Self) -> Self {
        Pair(self.0 * bow.0 - self.1 * bow.1, self.0 * bow.1 + self.1 * bow.0)
    }
    /// From the earth's axes to the hull's.
    #[inline(always)]
    pub fn aboard(self, bow: Self) -> Self {
        Pair(self.dot(bow), self.1 * bow.0 - self.0 * bow.1)
    }
}

impl From<Pair<f32>> for Ne {
    fn from(pair: Pair<f32>) -> Ne {
        Ne::new(pair.0.into(), pair.1.into())
    }
}
