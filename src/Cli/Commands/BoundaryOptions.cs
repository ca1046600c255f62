using System.CommandLine;
using StreamCarbon.Ingest.Importing;

namespace StreamCarbon.Cli.Commands;

/// <summary>The options that give a table's rows their boundaries.</summary>
internal sealed class BoundaryOptions
{
    private readonly Option<string?> geometry =
        new("--geometry") { Description = "Boundaries for a table's rows: GeoJSON, a shapefile or a GeoPackage.", HelpName = "FILE" };

    private readonly Option<string?> join = new("--join")
    {
        Description = "The column that names each row's boundary. Write COLUMN=PROPERTY if the names differ.",
        HelpName = "COLUMN",
    };

    public Option[] All => [geometry, join];

    public ImportOptions AddTo(ImportOptions options, ParseResult parsed) =>
        options with { Geometry = parsed.GetValue(geometry), Join = parsed.GetValue(join) };
}
