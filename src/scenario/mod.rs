//! Scenario files: keys, presets, overrides and diagnostics.
