//! The real binary, over real sockets. One test program, as each takes long to link.

mod access;
mod agreement;
mod bad_input;
mod codes;
mod coding;
mod constructions;
mod docs;
mod facts;
mod files;
mod frames;
mod interleaved;
mod limits;
mod lists;
mod openapi;
mod point_sets;
mod process;
mod properties;
mod s3;
mod shards;
mod simd;
mod simulate;
mod soft;
mod spellings;
mod store;
mod support;
mod wire;
