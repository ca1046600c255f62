namespace StreamCarbon.Contracts;

/// <summary>A lock between processes, which the operating system releases if its holder dies.</summary>
public static class FileLock
{
    private const int LinuxWouldBlock = 11;
    private const int MacWouldBlock = 35;
    private const int WindowsSharingViolation = unchecked((int)0x80070020);

    /// <summary>Takes the lock, or returns null if another holds it.</summary>
    public static IDisposable? TryTake(string path) => TryOpen(path, FileAccess.ReadWrite, FileShare.None);

    public static IDisposable Take(string path, CancellationToken cancellation) => WaitFor(() => TryTake(path), cancellation);

    /// <summary>Any number may share the lock, but none while another has taken it.</summary>
    public static IDisposable Share(string path, CancellationToken cancellation) =>
        WaitFor(() => TryOpen(path, FileAccess.Read, FileShare.Read), cancellation);

    private static IDisposable WaitFor(Func<IDisposable?> attempt, CancellationToken cancellation)
    {
        while (true)
        {
            if (attempt() is IDisposable held)
            {
                return held;
            }

            cancellation.WaitHandle.WaitOne(TimeSpan.FromMilliseconds(20));
            cancellation.ThrowIfCancellationRequested();
        }
    }

    private static FileStream? TryOpen(string path, FileAccess access, FileShare share)
    {
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, access, share);
        }
        catch (IOException error) when (error.HResult is LinuxWouldBlock or MacWouldBlock or WindowsSharingViolation)
        {
            return null;
        }
    }
}
