//! Optimising the tooth.
