//! The files that are read and written, and the command around them.

#[cfg(target_os = "linux")]
mod adapters;
#[cfg(target_os = "linux")]
mod bench;
mod calls;
mod cutting;
mod damaged;
mod drawings;
mod encoder;
mod font_files;
mod fonts;
mod manual;
mod meshes;
mod outputs;
mod reading;
mod sandbox;
mod shader_dump;
mod specimens;
mod tables;
mod view_files;
mod views;
mod writing;
