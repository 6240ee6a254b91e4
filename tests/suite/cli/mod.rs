//! Every behaviour that the commands share, run against each of them.

mod descriptors;
mod files;
mod flags;
mod inputs;
mod resources;
mod subjects;
mod terminals;

use subjects::{SUBJECTS, Subject};

macro_rules! behaviours {
    ($($module:ident :: $check:ident),* $(,)?) => {$(
        #[test]
        fn $check() {
            for subject in SUBJECTS {
                println!("checking {}", subject.name);
                $module::$check(&subject.prepare());
            }
        }
    )*};
}

behaviours![
    flags::help_ends_with_examples,
    flags::usage_errors_exit_2_on_one_line,
    flags::bad_data_exits_1_on_one_line,
    flags::test_checks_and_writes_nothing,
    flags::habits_threads_and_verbosity_leave_the_output_alone,
    flags::a_siblings_input_is_named,
    flags::file_names_cannot_drive_a_terminal,
    files::a_closed_pipe_ends_it_silently,
    files::a_full_disk_is_an_error,
    files::a_failure_leaves_the_old_file,
    files::a_signal_leaves_the_old_file,
    files::the_result_has_the_old_mode_or_the_umasks,
    files::special_outputs_are_written_through,
    files::an_output_that_is_an_input_is_refused,
    files::a_new_file_is_no_more_readable_than_its_input,
    descriptors::a_closed_stream_is_an_error_if_it_is_used,
    descriptors::a_descriptor_that_was_never_opened_is_an_error,
    descriptors::another_processes_descriptor_is_written_through,
    descriptors::an_error_on_closing_leaves_the_old_file,
    resources::a_lack_of_memory_is_an_error_that_leaves_the_old_file,
    resources::the_work_is_done_when_no_thread_can_start,
    inputs::any_readable_thing_is_an_input,
    inputs::a_trickle_reads_the_same,
    inputs::a_bad_input_does_not_stop_the_rest,
    inputs::a_file_cut_short_in_use_is_an_error,
    inputs::a_file_rewritten_in_use_causes_no_panic,
    inputs::streaming_takes_bounded_memory,
    inputs::saved_text_reads_the_same,
    terminals::binary_data_is_kept_from_terminals,
    terminals::progress_shows_only_on_a_terminal,
];

/// A subject with a directory that holds its `sample` input.
struct Case {
    subject: &'static Subject,
    directory: tempfile::TempDir,
    sample: Vec<u8>,
    /// What the subject's job makes of the sample.
    expected: Vec<u8>,
}

impl Subject {
    fn prepare(&'static self) -> Case {
        let directory = tempfile::tempdir().unwrap();
        let sample = (self.input)(3000);
        std::fs::write(directory.path().join("sample"), &sample).unwrap();
        let expected = crate::common::pipe(self.job, sample.clone());
        assert!(!expected.is_empty());
        Case { subject: self, directory, sample, expected }
    }
}

impl Case {
    /// A script in which `$JOB` is the subject's job and `$NAME` its name.
    fn shell(&self, script: &str) -> assert_cmd::assert::Assert {
        let mut command = crate::common::shell(self.directory.path(), script);
        command.env("JOB", self.subject.job).env("NAME", self.subject.name).assert()
    }

    /// The subject's job with more arguments, in the case's directory.
    fn job(&self, arguments: &str) -> std::process::Command {
        let mut command = crate::common::process(&format!("{} {arguments}", self.subject.job));
        command.current_dir(self.directory.path());
        command
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.directory.path().join(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.directory.path().join(name)).unwrap()
    }

    fn file_count(&self) -> usize {
        self.directory.path().read_dir().unwrap().count()
    }

    /// Writes `large`, whose output is more than a socket holds.
    fn write_large(&self) {
        self.write("large", (self.subject.input)(2 << 20));
    }
}
