//! The standard input of a batch checker, which can tell whether and when a path was read.
//!
//! Answers do not name their programs. The only way to know a late extra line about one program
//! from the answer to the next is that it was written before the next path was read.

use std::io::{self, PipeReader, PipeWriter, Write};
use std::os::fd::BorrowedFd;

use rustix::io::ioctl_fionread;

use super::enclosure::Input;
use order::EventOrder;

#[derive(Debug)]
pub(super) struct PathPipe {
    /// Our copy of the child's end shows what a dead child left unread, and rules out SIGPIPE.
    reader: PipeReader,
    writer: Option<PipeWriter>,
    order: Option<EventOrder>,
}

impl PathPipe {
    pub(super) fn new() -> io::Result<PathPipe> {
        let (reader, writer) = io::pipe()?;
        Ok(PathPipe { reader, writer: Some(writer), order: None })
    }

    pub(super) fn child_end(&self) -> io::Result<Input<'static>> {
        Ok(Input::Pipe(self.reader.try_clone()?.into()))
    }

    /// Makes [`PathPipe::was_read_before_output`] exact, where the system allows it.
    pub(super) fn compare_with(&mut self, output: Option<BorrowedFd<'_>>) {
        let both = self.writer.as_ref().zip(output);
        self.order = both.and_then(|(input, output)| EventOrder::new(input, output));
    }

    /// Sends a path only if the last has been read and no output is waiting, and says if it did.
    pub(super) fn send_in_turn(&self, path: &str, output: Option<BorrowedFd<'_>>) -> io::Result<bool> {
        // Old events are cleared first, so that any output is either seen by the check below or raises a new event.
        if let Some(order) = &self.order {
            order.forget()?;
        }
        let Some(output) = output else {
            return Ok(false);
        };
        if self.has_unread_path()? || ioctl_fionread(output)? > 0 {
            return Ok(false);
        }
        self.send(path)?;
        Ok(true)
    }

    /// Does not block as long as the previous path has been read.
    pub(super) fn send(&self, path: &str) -> io::Result<()> {
        let mut writer = self.writer.as_ref().ok_or(io::ErrorKind::BrokenPipe)?;
        writer.write_all(format!("{path}\n").as_bytes())
    }

    pub(super) fn has_unread_path(&self) -> io::Result<bool> {
        Ok(ioctl_fionread(&self.reader)? > 0)
    }

    /// To be asked once for each path, when output is first ready and before reading any of it.
    pub(super) fn was_read_before_output(&self) -> io::Result<bool> {
        match &self.order {
            Some(order) => order.input_came_first(),
            None => Ok(!self.has_unread_path()?),
        }
    }

    pub(super) fn close(&mut self) {
        self.order = None;
        self.writer = None;
    }
}

#[cfg(target_os = "linux")]
mod order {
    use std::io::{self, PipeWriter};
    use std::mem::MaybeUninit;
    use std::os::fd::{AsFd, BorrowedFd, OwnedFd};

    use rustix::event::Timespec;
    use rustix::event::epoll::{self, CreateFlags, EventData, EventFlags};
    use rustix::pipe::fcntl_setpipe_size;

    const INPUT_READ: u64 = 0;
    const OUTPUT_WRITTEN: u64 = 1;

    /// By the time we wake, the child has usually both read and written. Epoll remembers which it
    /// did first, because it queues events as they happen.
    #[derive(Debug)]
    pub(super) struct EventOrder(OwnedFd);

    impl EventOrder {
        pub(super) fn new(input: &PipeWriter, output: BorrowedFd<'_>) -> Option<EventOrder> {
            // The smallest pipe is full after any write, so it turns writable just when emptied.
            fcntl_setpipe_size(input, 1).ok()?;
            let queue = epoll::create(CreateFlags::CLOEXEC).ok()?;
            for (fd, event, flags) in
                [(input.as_fd(), INPUT_READ, EventFlags::OUT), (output, OUTPUT_WRITTEN, EventFlags::IN)]
            {
                let event = EventData::new_u64(event);
                epoll::add(&queue, fd, event, flags | EventFlags::ET).ok()?;
            }
            Some(EventOrder(queue))
        }

        pub(super) fn forget(&self) -> io::Result<()> {
            self.input_came_first().map(drop)
        }

        /// Looks at the events so far, and forgets them.
        pub(super) fn input_came_first(&self) -> io::Result<bool> {
            let mut space = [MaybeUninit::uninit(); 2];
            let (events, _) = epoll::wait(&self.0, &mut space, Some(&Timespec::default()))?;
            let first = events.first().map(|event| event.data);
            Ok(first.is_some_and(|data| data.u64() == INPUT_READ))
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod order {
    use std::io::{self, PipeWriter};
    use std::os::fd::BorrowedFd;

    #[derive(Debug)]
    pub(super) enum EventOrder {}

    impl EventOrder {
        pub(super) fn new(_: &PipeWriter, _: BorrowedFd<'_>) -> Option<EventOrder> {
            None
        }

        pub(super) fn forget(&self) -> io::Result<()> {
            match *self {}
        }

        pub(super) fn input_came_first(&self) -> io::Result<bool> {
            match *self {}
        }
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::io::Read;
    use std::os::fd::AsFd;

    use super::*;

    #[test]
    fn order_of_reading_and_writing_is_known_afterwards() {
        let (mut output, mut child_output) = io::pipe().unwrap();
        let mut pipe = PathPipe::new().unwrap();
        pipe.compare_with(Some(output.as_fd()));
        for reads_first in [true, false, false, true, true] {
            assert!(pipe.send_in_turn("p", Some(output.as_fd())).unwrap());
            for reads in [reads_first, !reads_first] {
                if reads {
                    (&pipe.reader).read_exact(&mut [0; 2]).unwrap();
                } else {
                    child_output.write_all(b"\n").unwrap();
                }
            }
            assert_eq!(pipe.was_read_before_output().unwrap(), reads_first);
            output.read_exact(&mut [0]).unwrap();
        }
    }
}
