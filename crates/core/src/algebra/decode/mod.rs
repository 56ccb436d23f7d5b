//! Decoding. The planner picks among the algorithms' offers, the one chosen proposes words, and
//! only those that prove to be codewords within the radius come out.

mod candidates;
mod choice;
mod costs;
mod decoder;
#[cfg(test)]
mod derived_tests;
mod erasure_system;
mod erasures_alone;
mod error_patterns;
mod guruswami_sudan;
mod interleaved;
mod jets;
#[cfg(test)]
mod list_tests;
mod lists;
mod masked;
mod multi_trial;
mod multiplicities;
mod options;
mod parameters;
mod patterson;
mod planner;
mod pole_among_positions;
mod power;
mod received;
mod short;
mod soft;
mod syndrome;
mod task;
mod through;
mod unique;
mod wu;

pub use candidates::Candidate;
pub use decoder::{Decoded, Decoder, plan};
pub use error_patterns::{ErrorPattern, error_patterns};
pub use interleaved::{BlockCandidate, ColumnSpace, DecodedBlock, decode_interleaved};
pub use lists::recover_from_lists;
pub use masked::{MaskedDecoder, OwnErasures, Put, is_due_to_erasures};
pub use options::*;
pub use received::{Received, hamming_distance};
pub use soft::{
    Labels, Likelihoods, Reliabilities, SoftAlgorithm, SoftDecoded, SoftDecoder, SoftOptions,
    SoftPlan, soft_plan,
};
pub use syndrome::{PackedDecoder, PutPacked};
pub use task::{Offer, Proposals, Proposer, Task};
