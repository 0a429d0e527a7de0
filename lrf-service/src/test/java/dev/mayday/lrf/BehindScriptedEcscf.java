package dev.mayday.lrf;

import dev.mayday.testing.ScriptedPeer;
import java.nio.file.Path;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.io.TempDir;

/** Tests that each start an LRF with settings of their own, and play its E-CSCF. */
abstract class BehindScriptedEcscf {
  @TempDir Path folder;
  @AutoClose final ScriptedPeer ecscf = ScriptedPeer.start();
  @AutoClose RunningLrf lrf;

  void start(String settings) {
    lrf = new RunningLrf(folder, settings);
  }
}
