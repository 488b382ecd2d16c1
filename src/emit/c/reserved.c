/* The names that generated code must leave alone. */
#include <string.h>

#include "src/emit/c/names.h"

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
    " MATH_ERRNO MATH_ERREXCEPT ",
    " EBADRQC EBADSLT EBFONT ECHRNG EDOTDOT EHWPOISON EISNAM EKEYEXPIRED EKEYREJECTED EKEYREVOKED EL2HLT EL2NSYNC"
    " EL3HLT EL3RST ELIBACC ELIBBAD ELIBEXEC ELIBMAX ELIBSCN ELNRNG EMEDIUMTYPE ENAVAIL ENOANO ENOCSI ENOMEDIUM ENONET"
    " ENOPKG ENOTNAM ENOTUNIQ EPFNOSUPPORT EREMCHG EREMOTEIO ERFKILL ESOCKTNOSUPPORT ESRMNT ESTRPIPE ETOOMANYREFS"
    " EUCLEAN EUNATCH EXFULL FD_SETSIZE FE_ALL_EXCEPT FE_DFL_ENV FE_DIVBYZERO FE_DOWNWARD FE_INEXACT FE_INVALID"
    " FE_OVERFLOW FE_TONEAREST FE_TOWARDZERO FE_UNDERFLOW FE_UPWARD FP_ILOGB0 FP_ILOGBNAN LC_ADDRESS LC_COLLATE"
    " LC_CTYPE LC_IDENTIFICATION LC_MEASUREMENT LC_MESSAGES LC_MONETARY LC_NAME LC_NUMERIC LC_PAPER LC_TELEPHONE"
    " M_1_PI M_2_PI M_2_SQRTPI M_LOG10E M_LOG2E M_SQRT1_2 ONCE_FLAG_INIT RENAME_EXCHANGE RENAME_NOREPLACE"
    " RENAME_WHITEOUT SIGCLD SIGIOT SIGPWR SIGRTMAX SIGRTMIN SIGSTKFLT SIGVTALRM SIGXCPU SIGXFSZ TSS_DTOR_ITERATIONS"
    " ATOMIC_FLAG_INIT ",
    /* Their types and functions, where a generated name could be the same or could hide one that is used */
    " aligned_alloc at_quick_exit clock_t div_t double_t fabs fabsf fd_set float_t fpos_t int8_t int16_t int32_t"
    " int64_t intmax_t intptr_t jmp_buf ldiv_t locale_t max_align_t memcmp memcpy memset mode_t off_t pid_t ptrdiff_t"
    " quick_exit size_t ssize_t time_t u_char u_int u_long u_short uint8_t uint16_t uint32_t uint64_t uintmax_t"
    " uintptr_t va_arg va_copy va_end va_list va_start ",
};

/* Families of macros: each of the first words, followed by each of the second. */
static const struct {
    const char *heads, *tails;
} FAMILIES[] = {
    {" CHAR SCHAR UCHAR SHRT USHRT INT UINT LONG ULONG LLONG ULLONG INT8 INT16 INT32 INT64 UINT8 UINT16 UINT32 UINT64"
     " INTMAX UINTMAX INTPTR UINTPTR PTRDIFF SIZE SSIZE WCHAR WINT SIG_ATOMIC ",
     " _MIN _MAX _WIDTH "},
    {" INT_FAST INT_LEAST UINT_FAST UINT_LEAST ",
     " 8_MIN 16_MIN 32_MIN 64_MIN 8_MAX 16_MAX 32_MAX 64_MAX 8_WIDTH 16_WIDTH 32_WIDTH 64_WIDTH "},
    {" RAND TMP FOPEN FILENAME PATH NAME LINE MB_CUR MB_LEN ", " _MAX "},
    {" FLT DBL LDBL ", " _MIN _MAX _DIG _EPSILON _DECIMAL_DIG _EVAL_METHOD _HAS_SUBNORM _MANT_DIG _MAX_10_EXP _MAX_EXP"
                       " _MIN_10_EXP _MIN_EXP _NORM_MAX _RADIX _ROUNDS _TRUE_MIN "},
    {" PRId PRIi PRIo PRIu PRIx PRIX SCNd SCNi SCNo SCNu SCNx ",
     " 8 16 32 64 FAST8 FAST16 FAST32 FAST64 LEAST8 LEAST16 LEAST32 LEAST64 MAX PTR "},
    {" ATOMIC_BOOL ATOMIC_CHAR ATOMIC_CHAR16_T ATOMIC_CHAR32_T ATOMIC_INT ATOMIC_LLONG ATOMIC_LONG ATOMIC_POINTER"
     " ATOMIC_SHORT ATOMIC_WCHAR_T ",
     " _LOCK_FREE "},
};

static bool lists(const char *words, const char *name, size_t len) {
    char word[32] = " ";
    if (len + 3 > sizeof word)
        return false;
    memcpy(word + 1, name, len);
    word[len + 1] = ' ';
    return strstr(words, word) != NULL;
}

static bool is_of_family(const char *name, size_t len) {
    for (size_t i = 0; *name >= 'A' && *name <= 'Z' && i < COUNT_OF(FAMILIES); i++)
        for (size_t head = 1; head < len; head++)
            if (lists(FAMILIES[i].heads, name, head) && lists(FAMILIES[i].tails, name + head, len - head))
                return true;
    return false;
}

bool is_reserved(const char *name) {
    size_t len = strlen(name);
    if (len == 0 || name[len - 1] == '_')
        return false;
    for (size_t i = 0; i < COUNT_OF(WORDS); i++)
        if (lists(WORDS[i], name, len))
            return true;
    if (is_of_family(name, len))
        return true;
    bool of_compiler = name[0] == '_' && (name[1] == '_' || (name[1] >= 'A' && name[1] <= 'Z'));
    return of_compiler || string_starts_with(name, "FORMIC_") || string_starts_with(name, "formic_");
}
