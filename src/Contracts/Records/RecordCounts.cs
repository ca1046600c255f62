namespace StreamCarbon.Contracts.Records;

/// <summary>What became of a record.</summary>
public enum Outcome
{
    Accepted,

    /// <summary>Accepted, in the place of a different record with the same id.</summary>
    Replacing,
    Duplicate,
    Rejected,
    OutsideBox,
    OutsideYears,
}

/// <summary>Accounts for every record: read = accepted + filtered + duplicate + rejected.</summary>
public readonly record struct RecordCounts
{
    public long Read => Accepted + Filtered + Duplicate + Rejected;

    public long Accepted { get; init; }

    /// <summary>Of the accepted, those that replaced or withdrew a live record. An unexpected count means that ids clash.</summary>
    public long Replacing { get; init; }

    public long Filtered => FilteredOutsideBox + FilteredOutsideYears;

    public long Duplicate { get; init; }

    public long Rejected { get; init; }

    public long FilteredOutsideBox { get; init; }

    public long FilteredOutsideYears { get; init; }

    public static RecordCounts Sum(IEnumerable<RecordCounts> parts) => parts.Aggregate(default(RecordCounts), (sum, part) => sum + part);

    public static RecordCounts operator +(RecordCounts left, RecordCounts right) => Combine(left, right, 1);

    public static RecordCounts operator -(RecordCounts left, RecordCounts right) => Combine(left, right, -1);

    public RecordCounts Add(Outcome outcome, long records = 1) => outcome switch
    {
        Outcome.Accepted => this with { Accepted = Accepted + records },
        Outcome.Replacing => this with { Accepted = Accepted + records, Replacing = Replacing + records },
        Outcome.Duplicate => this with { Duplicate = Duplicate + records },
        Outcome.Rejected => this with { Rejected = Rejected + records },
        Outcome.OutsideBox => this with { FilteredOutsideBox = FilteredOutsideBox + records },
        Outcome.OutsideYears => this with { FilteredOutsideYears = FilteredOutsideYears + records },
        _ => throw new ArgumentOutOfRangeException(nameof(outcome)),
    };

    private static RecordCounts Combine(RecordCounts left, RecordCounts right, int sign) => new()
    {
        Accepted = left.Accepted + (sign * right.Accepted),
        Replacing = left.Replacing + (sign * right.Replacing),
        Duplicate = left.Duplicate + (sign * right.Duplicate),
        Rejected = left.Rejected + (sign * right.Rejected),
        FilteredOutsideBox = left.FilteredOutsideBox + (sign * right.FilteredOutsideBox),
        FilteredOutsideYears = left.FilteredOutsideYears + (sign * right.FilteredOutsideYears),
    };
}
