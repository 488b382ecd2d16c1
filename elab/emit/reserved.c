/* The names that generated code must leave alone. */
#include <string.h>

#include "elab/emit/spell.h"

/* Each word has a space on both sides. */
static const char *const WORDS[] = {
    /* C and C++ */
    " alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t char32_t class"
    " co_await co_return co_yield compl concept const const_cast consteval constexpr constinit continue decltype"
    " default delete do double dynamic_cast else enum explicit export extern false float for friend goto if inline int"
    " long mutable namespace new noexcept not not_eq nullptr operator or or_eq private protected public register"
    " reinterpret_cast requires restrict return short signed sizeof static static_assert static_cast struct switch"
    " template this thread_local throw true try typedef typeid typename typeof typeof_unqual union unsigned using"
    " virtual void volatile wchar_t while xor xor_eq ",
    /* Macros of compilers and of standard headers */
    " assert complex errno i386 imaginary linux math_errhandling mips noreturn offsetof sparc stderr stdin stdout unix"
    " st_atime st_ctime st_mtime sa_handler sa_sigaction si_addr si_pid si_status si_uid si_value s6_addr h_addr"
    " d_fileno BIG_ENDIAN BUFSIZ BYTE_ORDER CHAR_BIT DECIMAL_DIG EOF FILE HUGE HUGE_VAL HUGE_VALF HUGE_VALL I INFINITY"
    " LITTLE_ENDIAN L_ctermid L_cuserid L_tmpnam MAXFLOAT NAN NDEBUG NFDBITS NSIG NULL PDP_ENDIAN P_tmpdir SNAN SNANF"
    " SNANL WEOF WCONTINUED WEXITED WNOHANG WNOWAIT WSTOPPED WUNTRACED CLOCKS_PER_SEC TIME_UTC F_OK R_OK W_OK X_OK ",
    " E2BIG EACCES EADDRINUSE EADDRNOTAVAIL EADV EAFNOSUPPORT EAGAIN EALREADY EBADE EBADF EBADFD EBADMSG EBADR EBUSY"
    " ECANCELED ECHILD ECOMM ECONNABORTED ECONNREFUSED ECONNRESET EDEADLK EDEADLOCK EDESTADDRREQ EDOM EDQUOT EEXIST"
    " EFAULT EFBIG EHOSTDOWN EHOSTUNREACH EIDRM EILSEQ EINPROGRESS EINTR EINVAL EIO EISCONN EISDIR ELOOP EMFILE EMLINK"
    " EMSGSIZE EMULTIHOP ENAMETOOLONG ENETDOWN ENETRESET ENETUNREACH ENFILE ENOBUFS ENODATA ENODEV ENOENT ENOEXEC"
    " ENOKEY ENOLCK ENOLINK ENOMEM ENOMSG ENOPROTOOPT ENOSPC ENOSR ENOSTR ENOSYS ENOTBLK ENOTCONN ENOTDIR ENOTEMPTY"
    " ENOTRECOVERABLE ENOTSOCK ENOTSUP ENOTTY ENXIO EOPNOTSUPP EOVERFLOW EOWNERDEAD EPERM EPIPE EPROTO EPROTONOSUPPORT"
    " EPROTOTYPE ERANGE EREMOTE ERESTART EROFS ESHUTDOWN ESPIPE ESRCH ESTALE ETIME ETIMEDOUT ETXTBSY EUSERS EWOULDBLOCK"
    " EXDEV SIGABRT SIGALRM SIGBUS SIGCHLD SIGCONT SIGFPE SIGHUP SIGILL SIGINT SIGIO SIGKILL SIGPIPE SIGPOLL SIGPROF"
    " SIGQUIT SIGSEGV SIGSTOP SIGSYS SIGTERM SIGTRAP SIGTSTP SIGTTIN SIGTTOU SIGURG SIGUSR1 SIGUSR2 SIGWINCH SIG_DFL"
    " SIG_ERR SIG_IGN SEEK_CUR SEEK_DATA SEEK_END SEEK_HOLE SEEK_SET EXIT_FAILURE EXIT_SUCCESS FD_CLR FD_SET FD_ZERO"
    " FP_INFINITE FP_NAN FP_NORMAL FP_SUBNORMAL FP_ZERO M_E M_LN2 M_LN10 M_PI M_PI_2 M_PI_4 M_SQRT2 LC_ALL LC_TIME"
    " MATH_ERRNO MATH_ERREXCEPT FLT_DIG FLT_EPSILON FLT_RADIX FLT_ROUNDS DBL_DIG DBL_EPSILON ",
    /* Their types and functions, where a generated name could be the same or could hide one that is used */
    " aligned_alloc at_quick_exit clock_t div_t double_t fabs fabsf fd_set float_t fpos_t int8_t int16_t int32_t"
    " int64_t intmax_t intptr_t jmp_buf ldiv_t locale_t max_align_t memcmp memcpy memset mode_t off_t pid_t ptrdiff_t"
    " quick_exit size_t ssize_t time_t u_char u_int u_long u_short uint8_t uint16_t uint32_t uint64_t uintmax_t"
    " uintptr_t va_arg va_copy va_end va_list va_start ",
};

/* The types and things whose limits are macros that end in _MIN and _MAX. */
static const char LIMITED[] = " CHAR SCHAR UCHAR SHRT USHRT INT UINT LONG ULONG LLONG ULLONG INT8 INT16 INT32 INT64"
                              " UINT8 UINT16 UINT32 UINT64 INTMAX UINTMAX INTPTR UINTPTR PTRDIFF SIZE SSIZE WCHAR WINT"
                              " FLT DBL LDBL RAND TMP FOPEN FILENAME PATH NAME LINE ";

static bool lists(const char *words, const char *name, size_t len) {
    char word[32] = " ";
    if (len + 3 > sizeof word)
        return false;
    memcpy(word + 1, name, len);
    word[len + 1] = ' ';
    return strstr(words, word) != NULL;
}

bool is_reserved(const char *name) {
    size_t len = strlen(name);
    if (len == 0 || name[len - 1] == '_')
        return false;
    for (size_t i = 0; i < COUNT_OF(WORDS); i++)
        if (lists(WORDS[i], name, len))
            return true;
    if (len > 4 && (code_is(name + len - 4, "_MIN") || code_is(name + len - 4, "_MAX")))
        return lists(LIMITED, name, len - 4);
    bool of_compiler = name[0] == '_' && (name[1] == '_' || (name[1] >= 'A' && name[1] <= 'Z'));
    return of_compiler || strncmp(name, "FORMIC_", 7) == 0 || strncmp(name, "formic_", 7) == 0;
}
