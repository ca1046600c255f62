using Spectre.Console;

namespace StreamCarbon.Cli;

/// <summary>One bar, which shows each phase of a command in turn.</summary>
/// <param name="task">Null where there is no terminal to draw on.</param>
internal sealed class ProgressBar(ProgressTask? task)
{
    /// <param name="total">Null if it is not known.</param>
    public void Begin(string phase, long? total = null)
    {
        if (task is not null)
        {
            task.Description = Markup.Escape(Terminal.Printable(phase));
            task.IsIndeterminate = total is null;
            task.Value = 0;

            // One more than there is to do, because a bar that fills up stops its clock and its spinner for good.
            task.MaxValue = total + 1 ?? double.MaxValue;
        }
    }

    public void Advance(long amount = 1) => task?.Increment(amount);
}
