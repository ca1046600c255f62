using System.CommandLine;
using System.Text.Json;
using StreamCarbon.Cli.Printing;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Transports;
using StreamCarbon.Pipeline.Auditing;
using StreamCarbon.Sinks;
using StreamCarbon.Sinks.Commits;
using StreamCarbon.Sinks.Querying;

namespace StreamCarbon.Cli.Commands;

/// <summary>All that <c>explain</c> says of a cell and year.</summary>
/// <param name="Sample">The cell's own row of <c>samples</c>.</param>
/// <param name="Records">Null, like the covariates, if the topics were not read.</param>
internal sealed record Explanation(
    long Commit,
    long CellId,
    double Lat,
    double Lon,
    int Year,
    IReadOnlyList<Working> Steps,
    string[] Remarks,
    QueryRow? Sample,
    CellRecord[]? Records,
    CellCovariate[]? Covariates,
    ModelRecord? Model,
    CellRevision[] Revisions);

internal sealed class ExplainCommand : Command
{
    private readonly Terminal terminal;
    private readonly Option<string> lat = new("--lat") { Description = "Of any point in the cell.", HelpName = "DEGREES", Required = true };
    private readonly Option<string> lon = new("--lon") { Description = "Of that point.", HelpName = "DEGREES", Required = true };
    private readonly Option<int?> year = new("--year") { Description = "[default: the last]", HelpName = "YEAR" };
    private readonly Option<long?> commit = CommonOptions.Commit;
    private readonly Option<bool> brief =
        new("--no-records") { Description = "Leave out the records, which means not reading the topics." };
    private readonly Option<bool> json = new("--json") { Description = "Print one JSON object, with exact numbers and every record." };

    public ExplainCommand(Terminal terminal)
        : base("explain", "Show a cell's arithmetic for one year, the records behind it, the model, and the commits that revised it.")
    {
        this.terminal = terminal;
        Array.ForEach<Option>([lat, lon, year, commit, brief, json], Add);
        this.SetStoppableAction(Run);
    }

    private void Run(ParseResult parsed, CancellationToken stop)
    {
        using CommitQuery query = parsed.Query(parsed.GetValue(commit), stop);
        (Grid grid, Cell cell, int of) =
            (query.Settings.Grid.Cells, CellOf(parsed, query.Settings), parsed.GetValue(year) ?? query.Commit.LastYear);
        if (of < query.Settings.Years.FirstYear || of > query.Commit.LastYear)
        {
            throw new InputException($"--year {of}: the tables are of {query.Settings.Years.FirstYear} to {query.Commit.LastYear}.");
        }

        var arithmetic = new CellArithmetic(query, cell, of);
        var explanation = new Explanation(
            query.Commit.Number,
            grid.IdOf(cell),
            grid.CentreLat(cell.Row),
            grid.CentreLon(cell.Column),
            of,
            arithmetic.Steps,
            [.. arithmetic.Remarks],
            arithmetic.Sample,
            Records: null,
            Covariates: null,
            query.Commit.Model,
            [.. CellRevisions.Of(new OutputFolder(parsed.ProjectOf()), query, cell, of)]);
        explanation = parsed.GetValue(brief)
            ? explanation
            : WithRecords(explanation, parsed.ProjectOf(), query, cell, arithmetic, stop);
        if (parsed.GetValue(json))
        {
            terminal.Output.WriteLine(JsonSerializer.Serialize(explanation, StoredJson.Indented));
        }
        else
        {
            new ExplanationPage(terminal).Print(explanation, Wording.Model(query.Commit, query.Settings));
        }
    }

    /// <summary>A carried stock rests on the covariates of its last mapped year, and on all disturbance since.</summary>
    private static Explanation WithRecords(
        Explanation explanation, ProjectFolder project, CommitQuery query, Cell cell, CellArithmetic arithmetic, CancellationToken stop)
    {
        Settings settings = SettingsReader.Restore(query.Settings, SettingsReader.Load(project));
        using ITransport topics = Transport.Open(project, settings);
        var records = new CellRecords(settings, topics, query.Commit, cell, stop);
        (int year, int mappedYear) = (explanation.Year, arithmetic.MappedYear ?? explanation.Year);
        int meanYears = settings.Model.Kind == ModelKind.Ndvi ? settings.Ndvi.MeanYears : 1;
        CellRecord[] disturbances =
        [
            .. ((Topic[])[Topic.ForestLoss, Topic.BurnedArea])
                .SelectMany(topic => records.Records(topic, each => each == year || (each > mappedYear && each < year))),
        ];
        return explanation with
        {
            Records =
            [
                .. disturbances,
                .. ((Topic[])[Topic.Plots, Topic.Footprints]).SelectMany(topic => records.Records(topic, each => each == year)),
            ],
            Covariates = records.Covariates(each =>
                each == year || (each <= mappedYear && each > mappedYear - meanYears && settings.Years.Contains(each))),
            Remarks = records.IsWhole
                ? [.. explanation.Remarks, .. arithmetic.Overlap(disturbances.Sum(each => each.Year == year ? each.AreaHa ?? 0 : 0))]
                : [.. explanation.Remarks, "The topics no longer hold all that the commit read, so records may be missing."],
        };
    }

    private Cell CellOf(ParseResult parsed, Settings settings)
    {
        // A map that crosses the antimeridian shows longitudes past 180.
        double degreesEast = ReadingOptions.Number(parsed.GetRequiredValue(lon), lon);
        var place =
            new Vertex(degreesEast > 180 ? degreesEast - 360 : degreesEast, ReadingOptions.Number(parsed.GetRequiredValue(lat), lat));
        (double west, double south, double east, double north) = settings.Grid.Box;
        return place is { Lat: >= -90 and <= 90, Lon: >= -180 and <= 180 } && settings.Grid.ToRegion().Contains(place)
            ? settings.Grid.Cells.CellAt(place.Lat, place.Lon)
            : throw new InputException(
                $"Lat {place.Lat}, lon {place.Lon} is outside the project, which is lat {south} to {north} and lon {west} to {east}, "
                + "without its north and east edges.");
    }
}
