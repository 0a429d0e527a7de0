package dev.mayday.lab.load;

import static java.util.Objects.requireNonNull;

import dev.mayday.lab.phone.Dialling;
import dev.mayday.lab.phone.Phone;
import dev.mayday.service.StartException;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;

/** The phones of a load, and what each kind of caller does with them. */
final class Callers implements Function<Kind, Attempt> {
  private static final String TEXT = "This is a load test.";

  private final Map<Kind, Supplier<Attempt>> kinds = new EnumMap<>(Kind.class);

  /**
   * Blocks while users register.
   *
   * @param phone carries all unregistered callers
   * @param calls the emergency call from each place
   */
  Callers(Mix mix, Phone phone, List<Dialling> calls) {
    for (Kind kind : mix.kinds()) {
      Rota<Dialling> next =
          new Rota<>(
              kind == Kind.PRIVATE ? calls.stream().map(Dialling::privately).toList() : calls);
      kinds.put(
          kind,
          switch (kind) {
            case UNREGISTERED, PRIVATE -> () -> new Attempt.Dialled(phone.call(next.next()));
            case MESSAGE -> () -> new Attempt.Standalone(phone.message(next.next(), TEXT));
            default ->
                throw new StartException("The lab has no home network for " + Figures.label(kind));
          });
    }
  }

  @Override
  public Attempt apply(Kind kind) {
    return requireNonNull(kinds.get(kind)).get();
  }
}
