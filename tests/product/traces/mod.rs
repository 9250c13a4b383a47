//! Reading, comparing with and fitting to outside data.
