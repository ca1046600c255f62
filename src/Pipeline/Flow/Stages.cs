using System.Runtime.ExceptionServices;
using System.Threading.Tasks.Dataflow;

namespace StreamCarbon.Pipeline.Flow;

/// <summary>Makes bounded Dataflow blocks that keep their order, and that fail together.</summary>
/// <remarks>
/// By itself a fault travels only downstream, which leaves the bounded blocks above it waiting for ever. So the first fault
/// anywhere cancels every block, and is the one that is reported.
/// </remarks>
internal sealed class Stages(CancellationTokenSource abort)
{
    private static readonly DataflowLinkOptions WithCompletion = new() { PropagateCompletion = true };

    private readonly List<Task> completions = [];
    private Exception? firstFault;

    /// <summary>Runs a producer on a thread of its own. Its <c>send</c> waits while the stage after it is full.</summary>
    public ISourceBlock<T> Source<T>(Action<Action<T>> produce)
    {
        var buffer = Watch(new BufferBlock<T>(Options(capacity: 1)));
        void Send(T item)
        {
            if (!buffer.SendAsync(item, abort.Token).GetAwaiter().GetResult())
            {
                throw new OperationCanceledException(abort.Token);
            }
        }

        Action<Action<T>> guarded = Guard(produce);
        completions.Add(Task.Factory
            .StartNew(() => guarded(Send), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)
            .ContinueWith(task => buffer.Complete(), TaskScheduler.Default));
        return buffer;
    }

    public ISourceBlock<TOut> Map<TIn, TOut>(ISourceBlock<TIn> source, Func<TIn, TOut> step, int threads = 1, int capacity = 2) =>
        Link(source, new TransformBlock<TIn, TOut>(Guard(step), Options(capacity * threads, threads)));

    /// <summary>A stage with state: it sees one item at a time, and gives any number for each.</summary>
    public ISourceBlock<TOut> Fold<TIn, TOut>(ISourceBlock<TIn> source, Func<TIn, IEnumerable<TOut>> step) =>
        Link(source, new TransformManyBlock<TIn, TOut>(Guard(step), Options(capacity: 2)));

    public void Sink<T>(ISourceBlock<T> source, Action<T> step, int capacity) =>
        Link(source, new ActionBlock<T>(Guard(step), Options(capacity)));

    /// <summary>A stage beside the flow, which takes a job at a time.</summary>
    public ITargetBlock<T> Beside<T>(Action<T> step) => Watch(new ActionBlock<T>(Guard(step), Options(capacity: 2)));

    /// <summary>Ends only when no stage is running any more, and then throws the first fault, if there was one.</summary>
    public async Task CompletionAsync()
    {
        await Task.WhenAll(completions).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (firstFault is not null)
        {
            ExceptionDispatchInfo.Throw(firstFault);
        }
    }

    private ExecutionDataflowBlockOptions Options(int capacity, int threads = 1) =>
        new() { BoundedCapacity = capacity, MaxDegreeOfParallelism = threads, EnsureOrdered = true, CancellationToken = abort.Token };

    private TBlock Link<T, TBlock>(ISourceBlock<T> source, TBlock target)
        where TBlock : ITargetBlock<T>
    {
        source.LinkTo(target, WithCompletion);
        return Watch(target);
    }

    private TBlock Watch<TBlock>(TBlock block)
        where TBlock : IDataflowBlock
    {
        completions.Add(block.Completion);
        return block;
    }

    private Action<T> Guard<T>(Action<T> step)
    {
        Func<T, bool> guarded = Guard<T, bool>(item =>
        {
            step(item);
            return true;
        });
        return item => guarded(item);
    }

    /// <summary>A cancellation counts as a fault like any other. Dataflow would drop the item in silence and take the next.</summary>
    private Func<TIn, TOut> Guard<TIn, TOut>(Func<TIn, TOut> step) => item =>
    {
        try
        {
            abort.Token.ThrowIfCancellationRequested();
            return step(item);
        }
        catch (Exception error)
        {
            Interlocked.CompareExchange(ref firstFault, error is AggregateException many ? many.Flatten().InnerExceptions[0] : error, null);
            abort.Cancel();
            throw;
        }
    };
}
