//! Studies: work over many variants of a scenario, or against outside data.
//!
//! They follow the conventions of [`analysis`](crate::analysis).

#[cfg(feature = "traces")]
pub(crate) mod compare;
#[cfg(feature = "traces")]
pub(crate) mod fit;
pub(crate) mod optimize;
mod reduce;
mod rewrite;
mod select;
pub(crate) mod sweep;

#[cfg(feature = "traces")]
pub use compare::{
    CompareOptions, Comparison, OrderAmplitude, PinNumbering, Score, ScoreCurves, SetScore, compare,
};
#[cfg(feature = "traces")]
pub use fit::{Direction, Fit, FitBy, FitOptions, FittedKey, MatchedOrder, MatchedRecord, MatchedValue, fit};
pub use optimize::{Compromise, DesignLimits, DesignMetrics, OptimizeOptions, Optimum, ToothForm, optimize};
pub use reduce::{
    ErrorOrder, JointFriction, JointSpring, MoveError, ReduceOptions, ReducedJoint, TestMove, reduce,
};
pub use select::{
    Candidate, Criterion, RigidCycle, SelectOptions, Selection, SimulatedSize, SizeCheck, select,
};
pub use sweep::{
    CaseRemark, ColumnValues, Influence, LimitYield, MetricLimit, MetricStatistics, Percentiles, Shard,
    ShardSummary, SweepAnalysis, SweepColumn, SweepOptions, SweepSummary, SweepTable, SweepValues, sweep,
    sweep_shard,
};
