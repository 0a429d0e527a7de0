package dev.mayday.lab;

import dev.mayday.lab.phone.Dialling;
import dev.mayday.location.CellId;
import dev.mayday.location.Position;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say where a caller is. */
final class Place {
  @Option(
      names = "--at",
      paramLabel = "LAT,LON",
      description = "The position that the phone knows, such as 35.5,18.5.")
  @Nullable Position position;

  @Option(
      names = "--cell",
      paramLabel = "ID",
      description = "Its cell: MCC, MNC, then the area and the cell in hexadecimal.")
  @Nullable CellId cell;

  Dialling applyTo(Dialling dialling) {
    Dialling placed = position == null ? dialling : dialling.at(position);
    return cell == null ? placed : placed.in(cell);
  }
}
