using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Decoding;

namespace StreamCarbon.Ingest.Importing;

/// <summary>What one file was taken for, and what became of its rows.</summary>
public sealed class FileReport(string name, Topic topic)
{
    private const int ExamplesPerField = 3;

    private readonly List<string> notes = [];
    private readonly List<string> warnings = [];
    private readonly OrderedDictionary<string, (long Count, string? Remedy)> filtered = [];
    private readonly OrderedDictionary<string, (long Count, List<string> Examples)> faultsByField = [];

    public string Name => name;

    /// <summary>Completes "it is ...".</summary>
    public string Product { get; internal set; } = "";

    /// <summary>In the singular.</summary>
    public string RowNoun { get; internal set; } = "row";

    /// <summary>Null for a file that only serves another, and has no records of its own.</summary>
    public Topic? Topic { get; internal set; } = topic;

    public long Read { get; internal set; }

    public RecordTally Records { get; } = new();

    public long BadRows => faultsByField.Values.Sum(faults => faults.Count);

    /// <summary>Rows that are sound and were left out, in the order in which the filters apply.</summary>
    public IEnumerable<(string Reason, long Count)> Filtered =>
        filtered.Where(filter => filter.Value.Count > 0).Select(filter => (filter.Key, filter.Value.Count));

    /// <summary>What was assumed or noticed, which the user should know.</summary>
    public IReadOnlyList<string> Notes => notes;

    /// <summary>What may make the records wrong, and why there are none if filters took them all.</summary>
    public IEnumerable<string> Warnings =>
        Topic is not null && Records.Count == 0 && filtered.LastOrDefault(filter => filter.Value.Count > 0) is (string reason, var last)
            ? warnings.Append(
                $"{name}: no {RowNoun} is left. The last {last.Count:N0} were filtered because {reason}. {last.Remedy}".TrimEnd())
            : warnings;

    /// <summary>A few bad rows for each field at fault, and how many more there are.</summary>
    public IEnumerable<string> Faults => faultsByField.SelectMany(entry => entry.Value.Count > entry.Value.Examples.Count
        ? entry.Value.Examples.Append($"{name}: {entry.Value.Count - entry.Value.Examples.Count:N0} more bad rows{entry.Key}.")
        : entry.Value.Examples);

    internal void Note(string note) => notes.Add($"{name}: {note}");

    internal void Warn(string warning) => warnings.Add($"{name}: {warning}");

    /// <summary>A filter, which counts the row if it fails.</summary>
    /// <param name="reason">Completes "filtered because ...".</param>
    /// <param name="remedy">How to relax the filter.</param>
    internal bool Keeps(bool passes, string reason, string? remedy = null)
    {
        Filter(passes ? 0 : 1, reason, remedy);
        return passes;
    }

    internal void Filter(long rows, string reason, string? remedy = null)
    {
        if (!filtered.TryAdd(reason, (rows, remedy), out int index) && rows > 0)
        {
            filtered.SetAt(index, (filtered.GetAt(index).Value.Count + rows, remedy));
        }
    }

    internal void AddFault(Draft draft, Rejection fault)
    {
        string field = fault.Field is null ? ""
            : draft.Columns.TryGetValue(fault.Field, out string? column) ? $", column {Excerpt.Quoted(column)}"
            : $", field {Excerpt.Quoted(fault.Field)}";
        (long count, List<string> examples) = faultsByField.GetValueOrDefault(field, (0, []));
        if (examples.Count < ExamplesPerField)
        {
            examples.Add($"{name}, {draft.Where}{field}: {fault.Cause}");
        }

        faultsByField[field] = (count + 1, examples);
    }
}
