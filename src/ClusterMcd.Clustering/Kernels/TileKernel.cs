using System.Runtime.CompilerServices;

namespace ClusterMcd.Clustering.Kernels;

/// <summary>
/// The kernel for rows in tiles, at one vector width. Two vectors of rows meet four centers at a time, in registers. Differences
/// are taken directly rather than by expanding |x − c|², which keeps the error proportional to |x| and not to |x|².
/// </summary>
internal sealed unsafe class TileKernel<TSimd, TVector, TTerm>(int columns) : Kernel
    where TSimd : struct, ISimd<TVector>
    where TVector : struct
    where TTerm : struct, IDistanceTerm
{
    private const float Epsilon = 1.2e-7f;
    private const float Underflow = 1e-15f;

    // A measure that overflowed is still known to be at least this.
    private const float Largest = 1e38f;

    [MethodImpl(Hot.Path)]
    public override void Scan(ReadOnlySpan<float> tiles, int rows, in ScanQuery query, ScanResult result)
    {
        int padded = Tiles(rows) * TileRows,
            width = columns;
        ArgumentOutOfRangeException.ThrowIfGreaterThan(padded, Math.Min(result.Labels.Length, tiles.Length / width));
        result.Suspects.AsSpan(0, Tiles(rows)).Clear();
        TVector radius = default;
        fixed (
            float* data = tiles,
                centers = query.Centers,
                distances = result.Distances,
                gaps = result.Gaps
        )
        fixed (
            int* candidates = query.Candidates,
                labels = result.Labels
        )
        {
            for (int row = 0; row < rows; row += 2 * TSimd.Lanes)
            {
                float* x = data + Offset(row, width);
                TVector best0 = TSimd.Fill(query.Ceiling),
                    second0 = TSimd.Fill(Largest),
                    label0 = TSimd.Fill(query.CeilingLabel);
                TVector best1 = best0,
                    second1 = second0,
                    label1 = label0;
                int next = 0;
                for (; next + 4 <= query.Candidates.Length; next += 4)
                {
                    float* a = centers + (nint)candidates[next] * width,
                        b = centers + (nint)candidates[next + 1] * width;
                    float* c = centers + (nint)candidates[next + 2] * width,
                        d = centers + (nint)candidates[next + 3] * width;
                    TVector a0 = default,
                        a1 = default,
                        b0 = default,
                        b1 = default,
                        c0 = default,
                        c1 = default,
                        d0 = default,
                        d1 = default;
                    float* lane = x;
                    for (nint column = 0; column < width; column++, lane += TileRows)
                    {
                        TVector x0 = TSimd.Load(lane),
                            x1 = TSimd.Load(lane + TSimd.Lanes);
                        Accumulate(x0, x1, a[column], ref a0, ref a1);
                        Accumulate(x0, x1, b[column], ref b0, ref b1);
                        Accumulate(x0, x1, c[column], ref c0, ref c1);
                        Accumulate(x0, x1, d[column], ref d0, ref d1);
                    }

                    Rank(a0, a1, candidates[next], ref best0, ref second0, ref label0, ref best1, ref second1, ref label1);
                    Rank(b0, b1, candidates[next + 1], ref best0, ref second0, ref label0, ref best1, ref second1, ref label1);
                    Rank(c0, c1, candidates[next + 2], ref best0, ref second0, ref label0, ref best1, ref second1, ref label1);
                    Rank(d0, d1, candidates[next + 3], ref best0, ref second0, ref label0, ref best1, ref second1, ref label1);
                }

                for (; next < query.Candidates.Length; next++)
                {
                    Measure(x, centers + (nint)candidates[next] * width, width, out TVector a0, out TVector a1);
                    Rank(a0, a1, candidates[next], ref best0, ref second0, ref label0, ref best1, ref second1, ref label1);
                }

                TVector norm0 = default,
                    norm1 = default;
                for (nint column = 0; column < width; column++)
                {
                    norm0 = AddTerm(norm0, TSimd.Load(x + column * TileRows));
                    norm1 = AddTerm(norm1, TSimd.Load(x + column * TileRows + TSimd.Lanes));
                }

                int upper = row + TSimd.Lanes;
                uint suspects =
                    Bound(best0, second0, label0, norm0, rows - row, query, ref radius, distances + row, gaps + row)
                    | Bound(best1, second1, label1, norm1, rows - upper, query, ref radius, distances + upper, gaps + upper)
                        << TSimd.Lanes;
                result.Suspects[row / TileRows] |= suspects << (row % TileRows);
                TSimd.StoreAsIntegers(label0, labels + row);
                TSimd.StoreAsIntegers(label1, labels + upper);
            }
        }

        result.Radius = LargestLane(radius);
    }

    [MethodImpl(Hot.Path)]
    public override double Potential(
        ReadOnlySpan<float> tiles,
        ReadOnlySpan<float> center,
        bool root,
        ReadOnlySpan<float> weights,
        Span<float> costs,
        Span<float> tileSums
    )
    {
        int width = columns;
        ArgumentOutOfRangeException.ThrowIfGreaterThan(costs.Length, Math.Min(weights.Length, tiles.Length / width) & -TileRows);
        double total = 0;
        fixed (
            float* data = tiles,
                point = center,
                weight = weights,
                cost = costs
        )
        {
            for (int tile = 0; tile < costs.Length / TileRows; tile++)
            {
                TVector sum = default;
                for (int row = tile * TileRows; row < (tile + 1) * TileRows; row += 2 * TSimd.Lanes)
                {
                    int upper = row + TSimd.Lanes;
                    Measure(data + Offset(row, width), point, width, out TVector low, out TVector high);
                    low = TSimd.Min(root ? TSimd.Sqrt(low) : low, TSimd.Load(cost + row));
                    high = TSimd.Min(root ? TSimd.Sqrt(high) : high, TSimd.Load(cost + upper));
                    sum = TSimd.MultiplyAdd(
                        low,
                        TSimd.Load(weight + row),
                        TSimd.MultiplyAdd(high, TSimd.Load(weight + upper), sum)
                    );
                    if (tileSums.IsEmpty)
                        continue;
                    TSimd.Store(low, cost + row);
                    TSimd.Store(high, cost + upper);
                }

                float tileSum = TSimd.Sum(sum);
                if (!tileSums.IsEmpty)
                    tileSums[tile] = tileSum;
                total += tileSum;
            }
        }

        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector AddTerm(TVector sum, TVector difference) =>
        TTerm.IsSquared ? TSimd.MultiplyAdd(difference, difference, sum) : TSimd.Add(sum, TSimd.Abs(difference));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Distance(TVector measure) => TTerm.IsSquared ? TSimd.Sqrt(measure) : measure;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(TVector x0, TVector x1, float coordinate, ref TVector sum0, ref TVector sum1)
    {
        TVector center = TSimd.Fill(coordinate);
        sum0 = AddTerm(sum0, TSimd.Subtract(x0, center));
        sum1 = AddTerm(sum1, TSimd.Subtract(x1, center));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Measure(float* x, float* center, int width, out TVector sum0, out TVector sum1)
    {
        sum0 = default;
        sum1 = default;
        for (nint column = 0; column < width; column++, x += TileRows)
            Accumulate(TSimd.Load(x), TSimd.Load(x + TSimd.Lanes), center[column], ref sum0, ref sum1);
    }

    /// <summary>
    /// Updates the least measure, the second least and the label of two vectors of rows, for one more candidate.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Rank(
        TVector measure0,
        TVector measure1,
        int candidate,
        ref TVector best0,
        ref TVector second0,
        ref TVector label0,
        ref TVector best1,
        ref TVector second1,
        ref TVector label1
    )
    {
        TVector label = TSimd.Fill(candidate);
        label0 = TSimd.IfLess(measure0, best0, label, label0);
        label1 = TSimd.IfLess(measure1, best1, label, label1);
        second0 = TSimd.Min(second0, TSimd.Max(best0, measure0));
        second1 = TSimd.Min(second1, TSimd.Max(best1, measure1));
        best0 = TSimd.Min(best0, measure0);
        best1 = TSimd.Min(best1, measure1);
    }

    /// <summary>
    /// Writes the distance bounds and gaps of one vector of rows, and returns one bit for each suspect among them. Rounding x and
    /// c to single precision moves a distance by at most ε(2|x| + distance)/2, and the sum adds (d + 2)ε/2 of it. Twice that is
    /// allowed for.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint Bound(
        TVector best,
        TVector second,
        TVector label,
        TVector norm,
        int rowsLeft,
        in ScanQuery query,
        ref TVector radius,
        float* distances,
        float* gaps
    )
    {
        float relative = (columns + 6) * Epsilon;
        TVector zero = default,
            own = TSimd.Fill(query.Own);
        TVector error = TSimd.MultiplyAdd(Distance(norm), TSimd.Fill(2 * Epsilon), TSimd.Fill(Underflow));
        TVector near = TSimd.MultiplyAdd(Distance(best), TSimd.Fill(1 + relative), error);
        TVector gap = TSimd.Subtract(
            TSimd.MultiplyAdd(Distance(second), TSimd.Fill(1 - relative), TSimd.Subtract(zero, error)),
            near
        );

        // NaN fails both comparisons, so a row that overflowed is a suspect with gap 0.
        TVector certain = TSimd.IfLess(zero, gap, label, TSimd.Fill(-2));
        TVector kept = TSimd.IfLess(
            TSimd.Indices,
            TSimd.Fill(rowsLeft),
            TSimd.IfLess(zero, TSimd.Abs(TSimd.Subtract(certain, own)), zero, near),
            zero
        );
        radius = TSimd.Max(radius, kept);
        TSimd.Store(near, distances);
        TVector beyond = TSimd.Max(TSimd.MultiplyAdd(near, TSimd.Fill(-2), TSimd.Fill(query.Beyond)), TSimd.Fill(Underflow));
        TSimd.Store(TSimd.IfLess(zero, gap, TSimd.Min(gap, beyond), zero), gaps);
        return ~TSimd.EqualBits(certain, own) & ((1u << Math.Clamp(rowsLeft, 0, TSimd.Lanes)) - 1);
    }

    private static float LargestLane(TVector vector)
    {
        float* lanes = stackalloc float[TileRows];
        TSimd.Store(vector, lanes);
        float largest = 0;
        for (int lane = 0; lane < TSimd.Lanes; lane++)
            largest = lanes[lane] > largest ? lanes[lane] : largest;
        return largest;
    }
}
