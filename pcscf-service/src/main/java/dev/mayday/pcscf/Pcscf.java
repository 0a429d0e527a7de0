package dev.mayday.pcscf;

import dev.mayday.service.Role;
import dev.mayday.service.Service;
import dev.mayday.sip.transaction.RequestHandler;
import dev.mayday.sip.transaction.SipStack;
import java.util.function.Function;

/** Starts a P-CSCF. */
public final class Pcscf {
  public static final Role<PcscfSettings> ROLE =
      new Role<>("pcscf", new Role.Ports(5062, 9160, 5060), PcscfSettings::read, Pcscf::start);

  private Pcscf() {}

  public static void main(String[] arguments) {
    ROLE.runAsMain(arguments, "access: {listen: '127.0.0.1:0'}\necscfs: ['sip:${NEIGHBOUR}']");
  }

  private static Function<SipStack, RequestHandler> start(Service service, PcscfSettings settings) {
    Node node = Node.of(service, settings);
    service.http().listing("/registrations", new RegistrationListing(node)::entries);
    return stack -> new Dispatcher(node, stack);
  }
}
