#include "ui/capture.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { READ_BYTES = 1 << 16, PAUSE_MILLISECONDS = 25 };

static struct {
    bool active;
    int output[2], quit[2]; /* pipes */
    int saved_stdout, saved_stderr;
    pthread_t owner, reader;
    size_t length;
    char text[DT_CAPTURE_BYTES];
} capture;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

/* With the lock held. One read empties the pipe, and a writer that never rests cannot keep us here. */
static void drain(void) {
    if (capture.length > DT_CAPTURE_BYTES - READ_BYTES) {
        size_t kept = DT_CAPTURE_BYTES / 2;
        memmove(capture.text, capture.text + capture.length - kept, kept);
        capture.length = kept;
    }
    ssize_t n = read(capture.output[0], capture.text + capture.length, READ_BYTES);
    if (n > 0) capture.length += (size_t)n;
}

/* A thread of its own, because the owner is also the writer and would block on a full pipe. */
static void *read_until_told(void *unused) {
    struct pollfd ends[] = {{capture.quit[0], POLLIN, 0}, {capture.output[0], POLLIN, 0}};
    while (!ends[0].revents) {
        if (poll(ends, 2, -1) <= 0) continue;
        pthread_mutex_lock(&lock);
        drain();
        pthread_mutex_unlock(&lock);
        pthread_kill(capture.owner, DT_SIGNAL_OUTPUT);
        poll(ends, 1, PAUSE_MILLISECONDS);
    }
    return unused;
}

static void close_both(const int ends[2]) {
    close(ends[0]);
    close(ends[1]);
}

static int start_reader(void) {
    if (pipe2(capture.quit, O_CLOEXEC) != 0) return errno;
    capture.owner = pthread_self();
    int problem = pthread_create(&capture.reader, NULL, read_until_told, NULL);
    if (problem) close_both(capture.quit);
    return problem;
}

bool dt_capture_start(dt_error *error) {
    if (pipe2(capture.output, O_CLOEXEC) != 0) return dt_fail(error, "no pipe: %s", strerror(errno));
    fcntl(capture.output[0], F_SETFL, O_NONBLOCK);
    int problem = start_reader();
    if (problem) {
        close_both(capture.output);
        return dt_fail(error, "no thread to collect output: %s", strerror(problem));
    }
    fflush(NULL);
    setvbuf(stdout, NULL, _IONBF, 0);
    capture.saved_stdout = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    capture.saved_stderr = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 0);
    dup2(capture.output[1], STDOUT_FILENO);
    dup2(capture.output[1], STDERR_FILENO);
    capture.active = true;
    return true;
}

size_t dt_capture_take(char *buffer) {
    if (!capture.active) return 0;
    fflush(stdout);
    clearerr(stdout); /* Ctrl-C may have cut a write short */
    pthread_mutex_lock(&lock);
    drain();
    size_t length = capture.length;
    memcpy(buffer, capture.text, length);
    capture.length = 0;
    pthread_mutex_unlock(&lock);
    return length;
}

void dt_capture_stop(void) {
    if (!capture.active) return;
    capture.active = false;
    fflush(stdout);
    dup2(capture.saved_stdout, STDOUT_FILENO);
    dup2(capture.saved_stderr, STDERR_FILENO);
    close(capture.saved_stdout);
    close(capture.saved_stderr);
    close(capture.quit[1]);
    pthread_join(capture.reader, NULL);
    close(capture.quit[0]);
    drain();
    close_both(capture.output);
    clearerr(stdout);
    fwrite(capture.text, 1, capture.length, stdout);
    capture.length = 0;
}
