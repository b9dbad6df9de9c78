#include "ui/terminal.h"

#include "base/error.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

static const int endings[] = {SIGHUP, SIGQUIT, SIGTERM, SIGABRT, SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGXCPU};

static struct {
    int output, errors;
    pthread_t owner;
    struct termios found, ours;
    char enter[256], leave[256];
    struct sigaction earlier[DT_COUNT(endings)];
    atomic_bool guarded, resumed;
} terminal = {.errors = -1};

/* Safe in a signal handler. */
static void switch_to(const struct termios *modes, const char *codes) {
    tcsetattr(STDIN_FILENO, TCSADRAIN, modes);
    if (write(terminal.output, codes, strlen(codes)) < 0) return; /* the terminal has gone */
}

void dt_terminal_return(void) {
    if (atomic_exchange(&terminal.guarded, false)) switch_to(&terminal.found, terminal.leave);
}

/* A signal is blocked within its own handler. */
static void raise_now(int number) {
    sigset_t only;
    sigemptyset(&only);
    sigaddset(&only, number);
    pthread_sigmask(SIG_UNBLOCK, &only, NULL);
    raise(number);
}

static void on_ending(int number) {
    int saved_errno = errno;
    dt_terminal_return();
    dup2(terminal.errors, STDERR_FILENO);
    for (size_t i = 0; i < DT_COUNT(endings); i++) sigaction(endings[i], &terminal.earlier[i], NULL);
    raise_now(number);
    errno = saved_errno;
}

static void stop_until_continued(void) {
    struct sigaction stop = {.sa_handler = SIG_DFL}, ours;
    sigaction(SIGTSTP, &stop, &ours);
    raise_now(SIGTSTP);
    sigaction(SIGTSTP, &ours, NULL);
}

static void on_suspend(int number) {
    int saved_errno = errno;
    if (!pthread_equal(pthread_self(), terminal.owner)) {
        pthread_kill(terminal.owner, number); /* which may be in the middle of drawing */
    } else if (terminal.guarded) {
        switch_to(&terminal.found, terminal.leave);
        stop_until_continued();
        switch_to(&terminal.ours, terminal.enter);
        terminal.resumed = true;
    } else {
        stop_until_continued();
    }
    errno = saved_errno;
}

static void handle_unless_ignored(int number, void (*handler)(int), struct sigaction *earlier) {
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART};
    sigaction(number, NULL, earlier);
    if (earlier->sa_handler != SIG_IGN) sigaction(number, &action, NULL);
}

void dt_terminal_borrow(int output_fd) {
    terminal.output = output_fd;
    tcgetattr(STDIN_FILENO, &terminal.found);
    if (terminal.errors >= 0) return;
    terminal.errors = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 0);
    terminal.owner = pthread_self();
    for (size_t i = 0; i < DT_COUNT(endings); i++)
        handle_unless_ignored(endings[i], on_ending, &terminal.earlier[i]);
    handle_unless_ignored(SIGTSTP, on_suspend, &(struct sigaction){0});
    atexit(dt_terminal_return);
}

void dt_terminal_guard(const char *enter, const char *leave) {
    snprintf(terminal.enter, sizeof terminal.enter, "%s", enter);
    snprintf(terminal.leave, sizeof terminal.leave, "%s", leave);
    tcgetattr(STDIN_FILENO, &terminal.ours);
    terminal.guarded = true;
}

bool dt_terminal_resumed(void) { return atomic_exchange(&terminal.resumed, false); }

bool dt_terminal_size(int fd, int *columns, int *rows) {
    struct winsize size;
    if (ioctl(fd, TIOCGWINSZ, &size) != 0 || !size.ws_col || !size.ws_row) return false;
    *columns = size.ws_col;
    *rows = size.ws_row;
    return true;
}
