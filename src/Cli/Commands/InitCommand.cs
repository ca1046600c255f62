using System.CommandLine;
using System.Globalization;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;

namespace StreamCarbon.Cli.Commands;

internal sealed class InitCommand : Command
{
    private const int YearsAhead = 10;

    private readonly Argument<string?> folder = new("DIR") { Description = "The folder to create.", Arity = ArgumentArity.ZeroOrOne };
    private readonly Option<string[]> changes = CommonOptions.SettingsToChange;

    private readonly Option<string> box = new("--bbox")
    {
        Description = "The area in degrees, as in --bbox=-66,-16,-46,-4. West greater than east crosses the antimeridian.",
        HelpName = "W,S,E,N",
        Required = true,
    };

    private readonly Option<string> years = new("--years")
    {
        Description = "The years, as in 2003-2018. With 2003- the tables end at the latest record's year.",
        HelpName = "A-B",
        Required = true,
    };

    private readonly Option<string> resolution = new("--resolution")
    {
        Description = "The side of a cell. It cannot be changed later.",
        HelpName = "DEGREES",
        DefaultValueFactory = _ => "0.1",
    };

    private readonly Option<string?> kafka = new("--kafka")
    {
        Description = "Keep the topics on these brokers, and not in the project's own log.",
        HelpName = "HOST:PORT",
    };

    public InitCommand(Terminal terminal)
        : base("init", "Create a project: a folder with a commented streamcarbon.toml.")
    {
        Add(folder);
        Array.ForEach<Option>([box, years, resolution, kafka, changes], Add);
        SetAction(parsed =>
        {
            ProjectFolder project = parsed.ProjectOf(parsed.GetValue(folder));
            Create(project, SettingsOf(parsed).FindFilesFromHere(project));
            terminal.Print($"Created {project.SettingsFile}");
            terminal.Print("Next, `streamcarbon ingest` covariates and plots or footprints, and then `streamcarbon run`.");
        });
    }

    public static void Create(ProjectFolder project, Settings settings)
    {
        if (File.Exists(project.SettingsFile) || File.Exists(project.Root))
        {
            throw new InputException(File.Exists(project.Root)
                ? $"{project.Root} is a file. Name a folder."
                : $"{project.Root} is already a project. To change it, edit its streamcarbon.toml.");
        }

        Directory.CreateDirectory(project.Root);
        File.WriteAllText(project.SettingsFile, SettingsWriter.ForPeople(settings));
    }

    private static (string Name, string Text)[] YearSettingsOf(string text) => text.Split('-') switch
    {
        [string only] => [("first_year", only), ("last_year", only)],
        [string first, ""] =>
            [
                ("first_year", first),
                ("last_year", (DateTime.UtcNow.Year + YearsAhead).ToString(CultureInfo.InvariantCulture)),
                ("open_ended", "true"),
            ],
        [string first, string last] => [("first_year", first), ("last_year", last)],
        _ => throw new InputException($"--years {text}: write it as 2003-2018, or as 2003- for an open end."),
    };

    private Settings SettingsOf(ParseResult parsed) => SettingsReader.Override(
        new Settings(),
        [
            ("--bbox", "grid.bbox", parsed.GetRequiredValue(box)),
            ("--resolution", "grid.resolution", parsed.GetRequiredValue(resolution)),
            .. YearSettingsOf(parsed.GetRequiredValue(years)).Select(setting => ("--years", $"years.{setting.Name}", setting.Text)),
            ("--kafka", "kafka.bootstrap_servers", parsed.GetValue(kafka) ?? ""),
            .. parsed.SettingChanges(changes),
        ]);
}
