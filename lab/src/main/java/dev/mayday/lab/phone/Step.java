package dev.mayday.lab.phone;

/** Something that a {@link Line} does on its way to an answer. */
public sealed interface Step {
  /** A registration has had its last response, which may be a refusal. */
  record Registered(boolean emergency, Answer answer) implements Step {}

  /** An INVITE is on its way. */
  record Placed(Call call) implements Step {}

  /** A 380 has asked for an emergency registration, and the phone will follow it. */
  record Redirected(Answer answer) implements Step {}
}
