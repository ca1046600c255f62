using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Spectre.Console;
using StreamCarbon.Contracts;

namespace StreamCarbon.Cli;

internal enum Severity
{
    Info,
    Warning,
    Error,
}

/// <summary>Results go to standard output, and logs and progress to standard error.</summary>
internal sealed class Terminal(Func<Stream> openInput, TextWriter output, TextWriter error)
{
    private readonly Lock logging = new();
    private IAnsiConsole? live;

    public TextWriter Output => output;

    public bool IsInteractive { get; init; }

    public bool LogsJson { get; set; }

    /// <summary>Spells out the characters with which users' text could move the cursor, recolour the screen or reverse a line.</summary>
    public static string Printable(string text) => string.Concat(text.Select(letter =>
        char.IsControl(letter) || letter is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069')
            ? $"\\u{(int)letter:x4}"
            : letter.ToString()));

    public Stream OpenInput() => openInput();

    public void Print(string line = "") => output.WriteLine(Printable(line));

    /// <param name="kind">Names the event in a JSON log.</param>
    /// <param name="details">Its members are added to a JSON log's line.</param>
    public void Log(Severity severity, string kind, string message, object? details = null)
    {
        string level = severity.ToString().ToLowerInvariant();
        string text = LogsJson
            ? JsonLine(level, kind, message, details)
            : (severity == Severity.Info ? "" : $"{level}: ")
            + string.Join(error.NewLine, message.ReplaceLineEndings("\n").Split('\n').Select(Printable));
        lock (logging)
        {
            output.Flush();
            if (live is null)
            {
                error.WriteLine(text);
            }
            else
            {
                live.WriteLine(text);
            }
        }
    }

    public void Warn(params IEnumerable<string> warnings) => warnings.ToList().ForEach(warning => Log(Severity.Warning, "note", warning));

    /// <summary>Runs work under a progress bar, which is drawn only on a terminal.</summary>
    public async Task<T> WithProgressAsync<T>(Func<ProgressBar, Task<T>> work)
    {
        if (!IsInteractive || LogsJson)
        {
            return await work(new ProgressBar(null));
        }

        live = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(error), Interactive = InteractionSupport.Yes });
        try
        {
            return await live.Progress()
                .AutoClear(true)
                .Columns(new SpinnerColumn(), new TaskDescriptionColumn(), new ProgressBarColumn(), new ElapsedTimeColumn())
                .StartAsync(context => work(new ProgressBar(context.AddTask("Starting"))));
        }
        finally
        {
            live = null;
        }
    }

    private static string JsonLine(string level, string kind, string message, object? details)
    {
        var line = new JsonObject
        {
            ["time"] = DateTimeOffset.UtcNow.UtcDateTime.ToString("O", CultureInfo.InvariantCulture),
            ["level"] = level,
            ["event"] = kind,
            ["message"] = message,
        };
        foreach ((string name, JsonNode? value) in JsonSerializer.SerializeToNode(details ?? new { }, StoredJson.Compact)!.AsObject())
        {
            line[name] = value?.DeepClone();
        }

        return line.ToJsonString(StoredJson.Compact);
    }
}
