//! Risk control options.
