using Apache.Arrow;

namespace StreamCarbon.Sinks.Tables;

/// <summary>A file format, and where its files lie under <c>out/</c>.</summary>
/// <param name="Name">As in the setting <c>output.formats</c>. It is also the files' extension.</param>
/// <param name="Magic">What its files begin and end with.</param>
internal sealed record TableFormat(string Name, byte[] Magic, string CurrentFolder, string HistoryFolder, Func<RecordBatch, byte[]> Encode)
{
    public static TableFormat Parquet { get; } = new("parquet", [.. "PAR1"u8], "tables", "history", ParquetEncoder.Encode);

    public static TableFormat Arrow { get; } = new("arrow", [.. "ARROW1"u8], "arrow", "history/arrow", ArrowBatches.ToIpcFile);

    public static IReadOnlyList<TableFormat> All { get; } = [Parquet, Arrow];

    /// <summary>Parquet is always among them, because <c>query</c> and Delta readers need it.</summary>
    public static IEnumerable<TableFormat> Named(IReadOnlyList<string> names) =>
        All.Where(format => format == Parquet || names.Contains(format.Name));

    public bool LooksWhole(ReadOnlySpan<byte> content) => content.StartsWith(Magic) && content.EndsWith(Magic);

    public string CurrentPath(OutputFolder output, Slice slice, string part) =>
        Path.GetFullPath($"{CurrentFolder}/{slice.Folder}/{part}.{Name}", output.Root);

    public string HistoryPath(OutputFolder output, Slice slice, TableFile file) =>
        Path.GetFullPath($"{HistoryFolder}/{slice.Folder}/{file.Part}-{file.Digest}.{Name}", output.Root);
}
