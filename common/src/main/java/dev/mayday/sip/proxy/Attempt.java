package dev.mayday.sip.proxy;

import dev.mayday.sip.transport.Hop;
import org.jspecify.annotations.Nullable;

/**
 * What one address of a target did.
 *
 * @param hop null where the target's name did not resolve
 * @param status of the final response; 0 where there was none
 */
public record Attempt(Target target, @Nullable Hop hop, Result result, int status) {
  /** How an attempt ended. */
  public enum Result {
    RESPONDED,
    /** No response in time. */
    SILENT,
    /** It rang until Timer C. */
    UNANSWERED,
    UNREACHABLE,
    CANCELLED
  }
}
