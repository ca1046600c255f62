namespace StreamCarbon.Ingest.Batches;

/// <summary>A batch that cannot be read at all. The message is the reason that its reject gives.</summary>
internal sealed class BadBatchException(string cause) : Exception(cause)
{
    public const string Damaged = "the Arrow stream is damaged or cut short.";
}

/// <summary>How much more of something a batch may claim.</summary>
internal sealed class Allowance(long limit, string what)
{
    private long spent;

    /// <exception cref="BadBatchException">The limit is passed.</exception>
    public void Spend(long amount)
    {
        if (amount < 0 || amount > limit - spent)
        {
            throw new BadBatchException(
                amount < 0 ? BadBatchException.Damaged : $"the batch has more than {limit} {what}. Send smaller ones.");
        }

        spent += amount;
    }
}
