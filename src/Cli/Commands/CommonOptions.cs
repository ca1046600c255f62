using System.CommandLine;
using System.Globalization;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Sinks;
using StreamCarbon.Sinks.Commits;
using StreamCarbon.Sinks.Querying;

namespace StreamCarbon.Cli.Commands;

/// <summary>The options that several commands take.</summary>
internal static class CommonOptions
{
    public static Option<string?> Project => new("--project")
    {
        Description = "The project's folder. [default: the current one]",
        HelpName = "DIR",
        Recursive = true,
    };

    public static Option<string?> LogFormat => new Option<string?>("--log-format")
    {
        Description = "How to write logs on standard error. [default: text]",
        Recursive = true,
    }.AcceptOnlyFromAmong("text", "json");

    public static Option<string> Format => new Option<string>("--format")
    {
        Description = "A table rounds its numbers. CSV and JSON are exact.",
        DefaultValueFactory = _ => "table",
    }.AcceptOnlyFromAmong("table", "csv", "json");

    public static Option<long?> Commit => new("--commit") { Description = "Read this commit. [default: the newest]", HelpName = "N" };

    public static Option<string[]> SettingsToChange =>
        Repeated("--set", "table.key=value", "Changes a setting, as in --set model.trees=200.");

    public static Option<bool> AcceptLoss => new("--accept-loss")
    {
        Description = "Go on without messages that have expired, or whose topic was deleted. The commit records what was lost.",
    };

    public static Option<string[]> Repeated(string name, string shape, string description) =>
        new(name) { Description = $"{description} May be repeated.", HelpName = shape };

    /// <param name="positional">A folder given as an argument, which stands for <c>--project</c>.</param>
    public static ProjectFolder ProjectOf(this ParseResult parsed, string? positional = null, string otherwise = ".") =>
        FolderNamed(NotAnOption(positional) ?? parsed.GetValue<string?>("--project") ?? otherwise);

    /// <summary>The project's newest commit.</summary>
    public static Commit Head(this ParseResult parsed)
    {
        SettingsReader.Load(parsed.ProjectOf());
        return new CommitLog(new OutputFolder(parsed.ProjectOf())).RequireHead();
    }

    /// <param name="number">Null for the newest commit.</param>
    public static CommitQuery Query(this ParseResult parsed, long? number, CancellationToken stop)
    {
        SettingsReader.Load(parsed.ProjectOf());
        return new CommitQuery(new OutputFolder(parsed.ProjectOf()), number, stop);
    }

    public static Period PeriodOf(this ParseResult parsed, Option<string?> option, YearSettings years)
    {
        string text = parsed.GetValue(option) ?? "";
        int[] ends = Array.ConvertAll(text.Split('-'), end => int.TryParse(end, CultureInfo.InvariantCulture, out int year) ? year : 0);
        return ends.Length <= 2 && ends.All(years.Contains) && ends[0] <= ends[^1]
            ? new Period(ends[0], ends[^1])
            : throw new InputException(
                $"{option.Name} {text}: give a year, or a first and a last one, from {years.FirstYear} to {years.LastYear}.");
    }

    /// <summary>Its ending is checked, so that a slip cannot overwrite a file of another kind.</summary>
    /// <returns>The full path.</returns>
    public static string FileToWrite(string path, params string[] endings) =>
        !endings.Contains(Path.GetExtension(NotAnOption(path)), StringComparer.OrdinalIgnoreCase)
            ? throw new InputException($"{path}: the file's name must end in {endings[0]}.")
            : Path.GetFullPath(path) is var full && Directory.Exists(Path.GetDirectoryName(full)) ? full
            : throw new InputException($"{path}: there is no folder {Path.GetDirectoryName(full)}.");

    public static ProjectFolder FolderNamed(string path) =>
        path.Length > 0 ? new ProjectFolder(path) : throw new InputException("A folder's name is empty.");

    /// <summary>The parser hands a misspelled option to whichever argument is still free.</summary>
    public static string? NotAnOption(string? argument) =>
        argument is ['-', '-', ..] ? throw new InputException($"There is no option {argument}. See --help.") : argument;

    /// <summary>The values of an option that is given as <c>name=value</c>.</summary>
    public static Dictionary<string, string> Pairs(this ParseResult parsed, Option<string[]> option)
    {
        var pairs = new Dictionary<string, string>();
        foreach (string text in parsed.GetValue(option) ?? [])
        {
            if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } name, string value])
            {
                throw new InputException($"{option.Name} {text}: write it as {option.HelpName}.");
            }

            if (!pairs.TryAdd(name, value))
            {
                throw new InputException($"{option.Name} gives {name} twice.");
            }
        }

        return pairs;
    }

    /// <summary>A project finds its files from its own folder, but a user who types a path means the current one.</summary>
    public static Settings FindFilesFromHere(this Settings settings, ProjectFolder project) => settings.WithFiles(file =>
        file.NeedsReading && !File.Exists(Path.Combine(project.Root, file.Path)) && File.Exists(file.Path)
            ? file.At(Path.GetFullPath(file.Path))
            : file);

    public static IEnumerable<(string Option, string Name, string Text)> SettingChanges(this ParseResult parsed, Option<string[]> option) =>
        parsed.Pairs(option).Select(pair => ($"{option.Name} {pair.Key}", pair.Key, pair.Value));
}
