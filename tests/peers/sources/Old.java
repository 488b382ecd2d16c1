/** For Java 1.4 and before, where `finally` is a subroutine. */
public class Old implements Runnable {
    static final long BIG = -1L << 40;
    static final double HALF = 0.5;
    static final String ODD = "nul \0, ant \ud83d\udc1c, \u00e9";
    int count;

    /** @deprecated */
    public void run() {
        try {
            count = new Object() { int get() { return count + Old.class.hashCode(); } }.get();
        } finally {
            count += 1000;
        }
    }

    static int choose(int n) throws java.io.IOException {
        n += 1000;
        switch (n) { case 1: return 5; case 2: return 6; case 3: return new int[2][3].length; }
        switch (n) { case -7: return new byte[n].length; case 70000: return 1; }
        return 0;
    }
}
