//! What a system says, whatever its format: a datum, a prime meridian, a projection and a unit.

pub(crate) mod datum;
pub(crate) mod ellipsoid;
pub(crate) mod meridian;
pub(crate) mod method;
pub(crate) mod names;
pub(crate) mod projection;
pub(crate) mod shift;
pub(crate) mod system;
