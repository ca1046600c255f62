namespace StreamCarbon.Contracts;

/// <summary>Writes files so that a reader, or a crash, sees the old content or the new and never a part.</summary>
public static class AtomicFile
{
    /// <param name="scratchFolder">Holds the file until it is whole. It must be on the same file system.</param>
    public static void Write(string path, ReadOnlySpan<byte> content, string scratchFolder)
    {
        string scratch = Path.Combine(scratchFolder, $"{Guid.NewGuid():N}.tmp");
        try
        {
            using (var stream = new FileStream(scratch, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0))
            {
                stream.Write(content);
                stream.Flush(flushToDisk: true);
            }

            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            File.Move(scratch, path, overwrite: true);
        }
        catch
        {
            File.Delete(scratch);
            throw;
        }
    }
}
