import java.lang.annotation.*;
import java.util.List;
import java.util.function.Supplier;

/** Has the attributes that were added from Java 5 to 17. */
public sealed interface Modern<T extends @Modern.Note Comparable<T>> {
    @Retention(RetentionPolicy.RUNTIME)
    @Target({ElementType.TYPE_USE, ElementType.PARAMETER, ElementType.METHOD})
    @interface Note {
        int[] sizes() default {1, 2};
        Class<?> kind() default String.class;
        Deprecated inner() default @Deprecated(since = "9");
    }

    record Ant(@Note String name, List<@Note(sizes = 3) Long> legs) implements @Note Modern<String> {
        Supplier<String> describe(@Note final double weight) throws @Note RuntimeException {
            @Note Object text = name;
            for (long leg : legs)
                text = text instanceof @Note String s ? s + leg : (@Note Object) new StringBuilder(leg > 0 ? "a" : "b");
            return text::toString;
        }
    }
}
