//! The handbook method of load sharing.
