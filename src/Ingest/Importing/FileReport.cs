using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Decoding;

namespace StreamCarbon.Ingest.Importing;

/// <summary>What one file held.</summary>
public sealed class FileReport(string name)
{
    private const int ExamplesPerField = 3;

    private readonly List<string> notes = [];
    private readonly OrderedDictionary<string, (long Count, List<string> Examples)> faultsByField = [];

    public string Name => name;

    public long GoodRows { get; internal set; }

    public long BadRows => faultsByField.Values.Sum(faults => faults.Count);

    /// <summary>What was assumed or noticed, which the user should know.</summary>
    public IReadOnlyList<string> Notes => notes;

    /// <summary>A few bad rows for each field at fault, and how many more there are.</summary>
    public IEnumerable<string> Faults => faultsByField.SelectMany(entry => entry.Value.Count > entry.Value.Examples.Count
        ? entry.Value.Examples.Append($"{name}: {entry.Value.Count - entry.Value.Examples.Count:N0} more bad rows{entry.Key}.")
        : entry.Value.Examples);

    internal void Note(string note) => notes.Add($"{name}: {note}");

    internal void AddFault(Draft draft, Rejection fault)
    {
        string field = fault.Field is null ? ""
            : draft.Columns.TryGetValue(fault.Field, out string? column) ? $", column {Excerpt.Quoted(column)}"
            : $", field {Excerpt.Quoted(fault.Field)}";
        (long count, List<string> examples) = faultsByField.GetValueOrDefault(field, (0, []));
        if (examples.Count < ExamplesPerField)
        {
            examples.Add($"{name}, {draft.Place}{field}: {fault.Cause}");
        }

        faultsByField[field] = (count + 1, examples);
    }
}
