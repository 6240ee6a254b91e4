//! Descriptors that are closed, never opened, another process's, or that fail on closing.

use predicates::str::contains;

use super::Case;

/// Fails the closing of a written file, as NFS does when a write that it had put off fails.
const LATE_ERROR: &str = r"
#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

int close(int descriptor) {
    struct stat file;
    int is_written = fstat(descriptor, &file) == 0 && S_ISREG(file.st_mode) && file.st_size > 0
        && (fcntl(descriptor, F_GETFL) & O_ACCMODE) != O_RDONLY;
    long result = syscall(SYS_close, descriptor);
    return is_written ? (errno = EDQUOT, -1) : result;
}";

pub fn a_closed_stream_is_an_error_if_it_is_used(case: &Case) {
    let name = case.subject.name;
    case.write("out", "old");
    for script in ["$JOB <&-", "$JOB -o out <&-", "$JOB /dev/stdin -o out <&-"] {
        case.shell(script).code(1).stdout("").stderr(contains("Bad file descriptor"));
        assert_eq!(case.read("out"), b"old");
    }
    for script in ["$JOB sample >&-", "$NAME --help >&-"] {
        case.shell(script).code(1).stderr(format!("{name}: (stdout): Bad file descriptor\n"));
    }
    case.shell("$JOB sample -o /dev/stdout >&-").code(1);
    case.shell("$JOB sample > /dev/null < /dev/null").success();
    // What would have gone to standard error must not land in the file that got its number.
    case.shell("$JOB -v sample -o out <&- >&- 2>&-").success();
    assert_eq!(case.read("out"), case.expected);
}

pub fn a_descriptor_that_was_never_opened_is_an_error(case: &Case) {
    case.write("out", "old");
    for folder in ["/dev/fd", "/proc/self/fd"] {
        for number in 3..7 {
            for line in ["sample $FD -o out", "sample -o $FD"] {
                let script = format!("FD={folder}/{number}; exec {number}>&-; $JOB {line}");
                case.shell(&script).code(1).stderr(contains(format!("{folder}/{number}")));
                assert_eq!((case.read("out"), case.file_count()), (b"old".to_vec(), 2));
            }
        }
    }
}

pub fn another_processes_descriptor_is_written_through(case: &Case) {
    case.shell("$JOB sample -o /proc/$$/fd/1; true").success().stdout(case.expected.clone());
    case.shell("exec 5> out; ln out same; $JOB sample -o /proc/$$/fd/5 5>&-; true").success();
    assert_eq!(case.read("same"), case.expected);
}

pub fn an_error_on_closing_leaves_the_old_file(case: &Case) {
    case.write("late.c", LATE_ERROR);
    case.shell("cc -shared -fPIC -o late.so late.c").success();
    for (flags, target) in case.subject.output_flags() {
        case.write(target, "old");
        let files = case.file_count();
        let run = case.shell(&format!("LD_PRELOAD=$PWD/late.so $JOB sample {flags}"));
        run.code(1).stderr(contains("quota exceeded"));
        assert_eq!((case.read(target), case.file_count()), (b"old".to_vec(), files), "{flags}");
    }
    case.shell("LD_PRELOAD=$PWD/late.so $JOB sample > redirected").code(1);
}
