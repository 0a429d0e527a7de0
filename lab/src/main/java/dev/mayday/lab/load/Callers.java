package dev.mayday.lab.load;

import static java.util.Objects.requireNonNull;

import dev.mayday.lab.load.Users.User;
import dev.mayday.lab.phone.Dialling;
import dev.mayday.lab.phone.Phone;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;

/** What each kind of caller in a mix does when its turn comes. */
final class Callers implements Function<Kind, Attempt> {
  private static final String TEXT = "This is a load test.";

  private final Map<Kind, Supplier<Attempt>> kinds = new EnumMap<>(Kind.class);

  /**
   * Blocks while users register.
   *
   * @param phone carries all unregistered callers
   * @param calls the emergency call from each place
   * @param usersEach how many users each kind that registers gets
   */
  Callers(Mix mix, Phone phone, List<Dialling> calls, Users users, int usersEach) {
    for (Kind kind : mix.kinds()) {
      Rota<Dialling> places =
          new Rota<>(
              kind == Kind.PRIVATE ? calls.stream().map(Dialling::privately).toList() : calls);
      kinds.put(
          kind,
          switch (kind) {
            case UNREGISTERED, PRIVATE -> () -> new Attempt.Dialled(phone.call(places.next()));
            case MESSAGE -> () -> new Attempt.Standalone(phone.message(places.next(), TEXT));
            case REGISTERED, ROAMING ->
                calling(users.register(users.take(usersEach, kind == Kind.ROAMING)), places);
            case REGISTER -> registering(users.take(usersEach, false));
            case ORDINARY -> callingEachOther(users.register(users.take(usersEach, false)));
          });
    }
  }

  private static Supplier<Attempt> calling(List<User> users, Rota<Dialling> diallings) {
    Rota<User> callers = new Rota<>(users);
    return () -> new UserCall(callers.next().line(), diallings.next());
  }

  private static Supplier<Attempt> callingEachOther(List<User> users) {
    List<Dialling> callees = new ArrayList<>();
    users.forEach(user -> callees.add(Dialling.of("sip:" + user.subscriber().address())));
    Collections.rotate(callees, users.size() / 2);
    return calling(users, new Rota<>(callees));
  }

  private static Supplier<Attempt> registering(List<User> users) {
    Rota<User> next = new Rota<>(users);
    return () -> new Attempt.Standalone(next.next().register());
  }

  @Override
  public Attempt apply(Kind kind) {
    return requireNonNull(kinds.get(kind)).get();
  }
}
