using StreamCarbon.Ingest.Importing;

namespace StreamCarbon.Cli.Commands;

/// <summary>The files that a command names. They are read more than once, so standard input, or a pipe, is first copied to one.</summary>
internal sealed class Inputs(Terminal terminal) : IDisposable
{
    private readonly List<string> copies = [];

    public async Task<List<NamedPath>> OpenAsync(IEnumerable<string> arguments, CancellationToken stop)
    {
        List<NamedPath> files = [];
        foreach (string path in arguments.Select(argument => CommonOptions.NotAnOption(argument)!))
        {
            using Stream? source = path == "-" ? terminal.OpenInput() : File.Exists(path) ? File.OpenRead(path) : null;
            if (path != "-" && source is null or { CanSeek: true })
            {
                files.Add(new NamedPath(path));
                continue;
            }

            copies.Add(Path.GetTempFileName());
            using FileStream target = File.OpenWrite(copies[^1]);
            await source!.CopyToAsync(target, stop).WaitAsync(stop);
            files.Add(new NamedPath(copies[^1], path == "-" ? "stdin" : path));
        }

        return files;
    }

    public void Dispose() => copies.ForEach(File.Delete);
}
