using System.Runtime.CompilerServices;

namespace ClusterMcd.Clustering.Vertices;

/// <summary>Finds and makes the moves of single rows for a <see cref="Sweep"/>, from one scanner's sums.</summary>
internal interface IRowMoves
{
    /// <summary>How many rows one thread looks at in one go.</summary>
    int BlockRows { get; }

    /// <summary>
    /// Writes the best move of each of these rows that has one, and returns their number. It changes no sums, so threads may call it at once.
    /// </summary>
    int Offer(ReadOnlySpan<int> rows, Span<RowMove> offers, int thread);

    /// <summary>Makes a move if it still gains after those before it. Returns the gain, or 0.</summary>
    double TryMove(RowMove move);
}

/// <summary>
/// Hartigan's method as a walk among vertices. It goes through the rows, and changes λ wherever one row's move lowers the cost
/// with both centers following. The centers themselves stay until the step is taken.
/// </summary>
internal sealed class Sweep(FitContext context, IRowMoves rowMoves)
{
    /// <summary>
    /// Threads look at this many blocks against the same sums. Their moves are then checked and made, in order.
    /// </summary>
    private const int BlocksAtOnce = 16;

    // Each block has its own part of the offers, and their number.
    private readonly RowMove[] offers = new RowMove[BlocksAtOnce * rowMoves.BlockRows];
    private readonly int[] offerCounts = new int[BlocksAtOnce];

    /// <summary>How many rows the last sweep moved.</summary>
    public int Moved { get; private set; }

    /// <summary>The rows that had an offer in the last sweep, whether or not they moved.</summary>
    public Buffer<int> Offered { get; } = new();

    /// <summary>Sweeps the first rows, or as many of those listed, until the deadline. Returns the gain of the moves.</summary>
    [MethodImpl(Hot.Path)]
    public double Run(int count, int[]? listed = null)
    {
        Moved = 0;
        Offered.Clear();
        double total = 0;
        int blockRows = rowMoves.BlockRows;
        int first = 0;
        Action<int, int> offer = (block, thread) =>
        {
            int start = first + block * blockRows;
            offerCounts[block] = Offer(start, listed, offers.AsSpan(block * blockRows, Math.Min(blockRows, count - start)), thread);
        };
        for (; first < count && !context.Deadline.Passed; first += BlocksAtOnce * blockRows)
        {
            int blocks = Math.Min(BlocksAtOnce, (count - first + blockRows - 1) / blockRows);
            context.Runner.For(blocks, double.PositiveInfinity, offer);
            for (int block = 0; block < blocks; block++)
            {
                foreach (RowMove move in offers.AsSpan(block * blockRows, offerCounts[block]))
                {
                    double gain = rowMoves.TryMove(move);
                    total += gain;
                    Moved += gain > 0 ? 1 : 0;
                    Offered.Add(move.Row);
                }
            }
        }

        return total;
    }

    [MethodImpl(Hot.Path)]
    private int Offer(int start, int[]? listed, Span<RowMove> found, int thread)
    {
        Span<int> rows = stackalloc int[found.Length];
        for (int i = 0; i < rows.Length; i++)
            rows[i] = listed is null ? start + i : listed[start + i];
        return rowMoves.Offer(rows, found, thread);
    }
}
