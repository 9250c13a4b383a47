//! Bytes to text, however the file was saved.
