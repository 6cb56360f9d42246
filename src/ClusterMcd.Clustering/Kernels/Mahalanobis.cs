using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ClusterMcd.Clustering.Kernels;

/// <summary>
/// Which entries of a symmetric or triangular matrix are stored: the lower triangle row after row, or the diagonal alone.
/// </summary>
internal readonly record struct MatrixLayout(int Size, bool IsDiagonal)
{
    /// <summary>The number of entries.</summary>
    public int Length => IsDiagonal ? Size : Size * (Size + 1) / 2;

    /// <summary>Returns the first column that is stored for a row. The last is the diagonal's.</summary>
    public int FirstColumn(int row) => IsDiagonal ? row : 0;

    public int IndexOf(int row, int column) => IsDiagonal ? row : row * (row + 1) / 2 + column;
}

/// <summary>Squared Mahalanobis distances of a block of rows, which lies column after column.</summary>
internal static class Mahalanobis
{
    /// <summary>The places for rows in each column of a block. Any four vectors divide it.</summary>
    public const int BlockRows = 128;

    /// <summary>Writes |Ax − b|² for each row x of a block.</summary>
    /// <param name="layout">How A is stored.</param>
    /// <param name="whitening">A, the inverse of the covariance's Cholesky factor.</param>
    /// <param name="shift">b, which is A times the mean.</param>
    /// <param name="block">The rows.</param>
    /// <param name="count">Their number. Some places beyond it are written too.</param>
    /// <param name="squares">One place for each place of the block.</param>
    [MethodImpl(Hot.Path)]
    public static void Squares(
        MatrixLayout layout,
        double[] whitening,
        double[] shift,
        ReadOnlySpan<double> block,
        int count,
        Span<double> squares
    )
    {
        ref double values = ref MemoryMarshal.GetReference(block[..(layout.Size * BlockRows)]);
        ref double target = ref MemoryMarshal.GetReference(squares[..BlockRows]);
        nuint lanes = (nuint)Vector<double>.Count;
        for (nuint first = 0; first < (nuint)count; first += 4 * lanes)
        {
            Vector<double> sum0 = default, sum1 = default, sum2 = default, sum3 = default;
            int entry = 0;
            for (int row = 0; row < layout.Size; row++)
            {
                var start = new Vector<double>(-shift[row]);
                Vector<double> z0 = start, z1 = start, z2 = start, z3 = start;
                for (int column = layout.FirstColumn(row); column <= row; column++, entry++)
                {
                    var factor = new Vector<double>(whitening[entry]);
                    nuint at = (nuint)(column * BlockRows) + first;
                    z0 = Vector.MultiplyAddEstimate(factor, Vector.LoadUnsafe(ref values, at), z0);
                    z1 = Vector.MultiplyAddEstimate(factor, Vector.LoadUnsafe(ref values, at + lanes), z1);
                    z2 = Vector.MultiplyAddEstimate(factor, Vector.LoadUnsafe(ref values, at + 2 * lanes), z2);
                    z3 = Vector.MultiplyAddEstimate(factor, Vector.LoadUnsafe(ref values, at + 3 * lanes), z3);
                }

                sum0 = Vector.MultiplyAddEstimate(z0, z0, sum0);
                sum1 = Vector.MultiplyAddEstimate(z1, z1, sum1);
                sum2 = Vector.MultiplyAddEstimate(z2, z2, sum2);
                sum3 = Vector.MultiplyAddEstimate(z3, z3, sum3);
            }

            sum0.StoreUnsafe(ref target, first);
            sum1.StoreUnsafe(ref target, first + lanes);
            sum2.StoreUnsafe(ref target, first + 2 * lanes);
            sum3.StoreUnsafe(ref target, first + 3 * lanes);
        }
    }

    /// <summary>Updates each row's two lowest costs, and the label of the lowest, with the cost ½ square + offset.</summary>
    [MethodImpl(Hot.Path)]
    public static void Rank(ReadOnlySpan<double> squares, double offset, int label, BlockRanking ranking)
    {
        for (int first = 0; first < BlockRows; first += Vector<double>.Count)
        {
            Vector<double> cost = 0.5 * new Vector<double>(squares[first..]) + new Vector<double>(offset);
            var lowest = new Vector<double>(ranking.Lowest, first);
            Vector<long> wins = Vector.LessThan(cost, lowest);
            Vector<double> loser = Vector.ConditionalSelect(wins, lowest, cost);
            Vector.MinNative(loser, new(ranking.Second, first)).CopyTo(ranking.Second, first);
            Vector.ConditionalSelect(wins, cost, lowest).CopyTo(ranking.Lowest, first);
            Vector.ConditionalSelect(wins, new(label), new Vector<long>(ranking.Labels, first)).CopyTo(ranking.Labels, first);
        }
    }
}

/// <summary>For each row of a block, its two lowest costs so far, and the label of the lowest.</summary>
internal sealed class BlockRanking
{
    public double[] Lowest { get; } = new double[Mahalanobis.BlockRows];

    public double[] Second { get; } = new double[Mahalanobis.BlockRows];

    public long[] Labels { get; } = new long[Mahalanobis.BlockRows];

    public void Clear()
    {
        Array.Fill(Lowest, double.PositiveInfinity);
        Array.Fill(Second, double.PositiveInfinity);
        Array.Clear(Labels);
    }
}
