//! Files and their names, by the standard library's extensions for Unix.

use std::ffi::OsString;
use std::fs::{DirBuilder, File, Metadata};
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::{DirBuilderExt, FileExt, FileTypeExt, MetadataExt};
use std::path::Path;

use crate::file::{Kind, Status};

pub fn name_from_bytes(bytes: Vec<u8>) -> OsString {
    OsString::from_vec(bytes)
}

pub fn path_status(path: &Path) -> io::Result<Status> {
    path.metadata().map(status)
}

pub fn link_status(path: &Path) -> io::Result<Status> {
    path.symlink_metadata().map(status)
}

pub fn file_status(file: &File) -> io::Result<Status> {
    file.metadata().map(status)
}

fn status(metadata: Metadata) -> Status {
    let time = |seconds: i64, nanoseconds: i64| seconds as f64 + nanoseconds as f64 / 1e9;
    Status {
        kind: match metadata.file_type() {
            kind if kind.is_file() => Kind::Regular,
            kind if kind.is_block_device() => Kind::Disk,
            _ => Kind::Other,
        },
        device: metadata.dev(),
        serial: metadata.ino(),
        owner: metadata.uid(),
        group: metadata.gid(),
        size: metadata.size(),
        mode: metadata.mode(),
        read: time(metadata.atime(), metadata.atime_nsec()),
        written: time(metadata.mtime(), metadata.mtime_nsec()),
        changed: time(metadata.ctime(), metadata.ctime_nsec()),
    }
}

pub fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    file.read_at(buffer, offset)
}

pub fn reopen_for_reading(file: &File) -> io::Result<File> {
    File::open(format!("/dev/fd/{}", file.as_raw_fd()))
}

pub fn make_directory(path: &Path, mode: u32, parents: bool) -> io::Result<()> {
    DirBuilder::new().mode(mode).recursive(parents).create(path)
}
