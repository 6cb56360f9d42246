using System.Numerics;
using System.Runtime.CompilerServices;

namespace ClusterMcd.Clustering.Kernels;

/// <summary>
/// The kernel for rows of many columns, at one vector width. Six rows meet two vectors of centers at a time. That is twelve sums,
/// which with their operands fit in sixteen registers, and for squared distances nothing but multiply-adds.
/// </summary>
internal sealed unsafe class PanelKernel<TSimd, TVector, TTerm>(int columns) : WideKernel(columns)
    where TSimd : struct, ISimd<TVector>
    where TVector : struct
    where TTerm : struct, IDistanceTerm
{
    public override int PanelWidth => 2 * TSimd.Lanes;

    public override float SizeFactor => TTerm.IsSquared ? 1 : 0;

    [MethodImpl(Hot.Path)]
    public override void Compare(
        ReadOnlySpan<float> rows,
        ReadOnlySpan<float> rowTerms,
        ReadOnlySpan<float> panels,
        ReadOnlySpan<float> centerTerms,
        Span<float> results
    )
    {
        int centers = centerTerms.Length;
        ArgumentOutOfRangeException.ThrowIfNotEqual(rowTerms.Length % RowsAtOnce + centers % CenterGroup, 0);
        int rowCount = rowTerms.Length;
        fixed (float* data = rows[..(rowCount * Stride)], rowTerm = rowTerms, result = results[..(rowCount * centers)])
        fixed (float* panel = panels[..(centers * Columns)], centerTerm = centerTerms)
        {
            for (nint center = 0; center < centers; center += 2 * TSimd.Lanes)
            {
                for (nint row = 0; row < rowTerms.Length; row += RowsAtOnce)
                {
                    float* target = result + row * centers + center;
                    Meet(data + row * Stride, rowTerm + row, panel + center * Columns, centerTerm + center, target, centers);
                }
            }
        }
    }

    [MethodImpl(Hot.Path)]
    public override float Measure(ReadOnlySpan<float> left, ReadOnlySpan<float> right)
    {
        nint length = Stride;
        fixed (float* x = left[..Stride], y = right[..Stride])
        {
            TVector sum0 = default, sum1 = default, sum2 = default, sum3 = default;
            nint i = 0;
            for (; i + 4 * TSimd.Lanes <= length; i += 4 * TSimd.Lanes)
            {
                sum0 = AddTerm(sum0, Difference(x, y, i));
                sum1 = AddTerm(sum1, Difference(x, y, i + TSimd.Lanes));
                sum2 = AddTerm(sum2, Difference(x, y, i + 2 * TSimd.Lanes));
                sum3 = AddTerm(sum3, Difference(x, y, i + 3 * TSimd.Lanes));
            }

            for (; i < length; i += TSimd.Lanes)
                sum0 = AddTerm(sum0, Difference(x, y, i));
            return TSimd.Sum(TSimd.Add(TSimd.Add(sum0, sum1), TSimd.Add(sum2, sum3)));
        }
    }

    [MethodImpl(Hot.Path)]
    public override float Size(ReadOnlySpan<float> point)
    {
        nint length = Stride;
        fixed (float* x = point[..Stride])
        {
            TVector sum = default;
            for (nint i = 0; i < length; i += TSimd.Lanes)
                sum = AddTerm(sum, TSimd.Load(x + i));
            return TSimd.Sum(sum);
        }
    }

    [MethodImpl(Hot.Path)]
    public override void AddScaled(Span<float> sum, float factor, ReadOnlySpan<float> point)
    {
        nint length = Stride;
        fixed (float* target = sum[..Stride], x = point[..Stride])
        {
            for (nint i = 0; i < length; i += TSimd.Lanes)
                TSimd.Store(TSimd.MultiplyAdd(TSimd.Load(x + i), TSimd.Fill(factor), TSimd.Load(target + i)), target + i);
        }
    }

    [MethodImpl(Hot.Path)]
    public override int Smallest(ReadOnlySpan<float> values, Span<int> positions, float? bound = null)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length % CenterGroup, 0);
        float* kept = stackalloc float[CenterGroup];
        int* keptAt = stackalloc int[CenterGroup];
        int count = 0;
        fixed (float* value = values)
        {
            TVector threshold = TSimd.Fill(bound ?? Threshold(value, values.Length, positions.Length));
            for (int start = 0; start < values.Length; start += CenterGroup)
            {
                // One mask for a whole group, since each branch on it is likely to be mispredicted.
                uint bits = 0;
                for (int lane = 0; lane < CenterGroup; lane += TSimd.Lanes)
                    bits |= TSimd.AtMostBits(TSimd.Load(value + start + lane), threshold) << lane;
                for (; bits != 0; bits &= bits - 1)
                {
                    if (count == CenterGroup)
                        count = Thin(kept, keptAt, value, positions);
                    keptAt[count] = start + BitOperations.TrailingZeroCount(bits);
                    kept[count] = value[keptAt[count]];
                    count++;
                }
            }
        }

        return Rank(kept, keptAt, count, positions);
    }

    /// <summary>
    /// Makes room in a full buffer by keeping only the values that are still among the smallest, and returns their number. Many
    /// equal values can fill it.
    /// </summary>
    private static int Thin(float* kept, int* keptAt, float* values, Span<int> positions)
    {
        int count = Rank(kept, keptAt, CenterGroup, positions);
        for (int i = 0; i < count; i++)
        {
            keptAt[i] = positions[i];
            kept[i] = values[positions[i]];
        }

        return count;
    }

    /// <summary>
    /// Writes the positions of the smallest kept values in rising order, and returns their number. It sorts by counting the
    /// values that come before each, which takes no branch that could be mispredicted.
    /// </summary>
    [MethodImpl(Hot.Path)]
    private static int Rank(float* kept, int* keptAt, int count, Span<int> positions)
    {
        int* sorted = stackalloc int[CenterGroup];
        uint present = (uint)((1L << count) - 1);
        for (int i = 0; i < count; i++)
        {
            TVector own = TSimd.Fill(kept[i]);
            uint atMost = 0;
            uint equal = 0;
            for (int lane = 0; lane < CenterGroup; lane += TSimd.Lanes)
            {
                atMost |= TSimd.AtMostBits(TSimd.Load(kept + lane), own) << lane;
                equal |= TSimd.EqualBits(TSimd.Load(kept + lane), own) << lane;
            }

            sorted[BitOperations.PopCount(atMost & ~(equal >> i << i) & present)] = keptAt[i];
        }

        count = Math.Min(count, positions.Length);
        new Span<int>(sorted, count).CopyTo(positions);
        return count;
    }

    /// <summary>
    /// Finds a threshold that at least <paramref name="wanted"/> values lie at or below, and few more. It is the value of that
    /// rank among the minima of 32 groups.
    /// </summary>
    [MethodImpl(Hot.Path)]
    private static float Threshold(float* values, int length, int wanted)
    {
        float* minima = stackalloc float[CenterGroup];
        for (int lane = 0; lane < CenterGroup; lane += TSimd.Lanes)
        {
            TVector least = TSimd.Fill(float.PositiveInfinity);
            for (int i = lane; i < length; i += CenterGroup)
                least = TSimd.Min(least, TSimd.Load(values + i));
            TSimd.Store(least, minima + lane);
        }

        TVector threshold = TSimd.Fill(float.MaxValue);
        TVector zero = default, one = TSimd.Fill(1), needed = TSimd.Fill(wanted);
        for (int lane = 0; lane < CenterGroup; lane += TSimd.Lanes)
        {
            TVector own = TSimd.Load(minima + lane);
            TVector even = zero, odd = zero;
            for (int group = 0; group < CenterGroup; group += 2)
            {
                even = TSimd.Add(even, TSimd.IfLess(own, TSimd.Fill(minima[group]), zero, one));
                odd = TSimd.Add(odd, TSimd.IfLess(own, TSimd.Fill(minima[group + 1]), zero, one));
            }

            threshold = TSimd.Min(threshold, TSimd.IfLess(TSimd.Add(even, odd), needed, threshold, own));
        }

        TSimd.Store(threshold, minima);
        float smallest = minima[0];
        for (int lane = 1; lane < TSimd.Lanes; lane++)
            smallest = float.MinNative(smallest, minima[lane]);
        return smallest;
    }

    /// <summary>Compares six rows with one panel of centers, and writes the results.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | Hot.Path)]
    private void Meet(float* rows, float* rowTerms, float* panel, float* centerTerms, float* results, nint resultStride)
    {
        TVector a0 = default, a1 = default, b0 = default, b1 = default, c0 = default, c1 = default;
        TVector d0 = default, d1 = default, e0 = default, e1 = default, f0 = default, f1 = default;
        nint stride = Stride;
        float* a = rows, b = a + stride, c = b + stride, d = c + stride, e = d + stride, f = e + stride;
        nint width = Columns;
        for (nint column = 0; column < width; column++, panel += 2 * TSimd.Lanes)
        {
            TVector low = TSimd.Load(panel);
            TVector high = TSimd.Load(panel + TSimd.Lanes);
            Accumulate(a[column], low, high, ref a0, ref a1);
            Accumulate(b[column], low, high, ref b0, ref b1);
            Accumulate(c[column], low, high, ref c0, ref c1);
            Accumulate(d[column], low, high, ref d0, ref d1);
            Accumulate(e[column], low, high, ref e0, ref e1);
            Accumulate(f[column], low, high, ref f0, ref f1);
        }

        Finish(a0, a1, rowTerms[0], centerTerms, results);
        Finish(b0, b1, rowTerms[1], centerTerms, results + resultStride);
        Finish(c0, c1, rowTerms[2], centerTerms, results + 2 * resultStride);
        Finish(d0, d1, rowTerms[3], centerTerms, results + 3 * resultStride);
        Finish(e0, e1, rowTerms[4], centerTerms, results + 4 * resultStride);
        Finish(f0, f1, rowTerms[5], centerTerms, results + 5 * resultStride);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(float coordinate, TVector low, TVector high, ref TVector sum0, ref TVector sum1)
    {
        TVector x = TSimd.Fill(coordinate);
        sum0 = TTerm.IsSquared ? TSimd.MultiplyAdd(x, low, sum0) : AddTerm(sum0, TSimd.Subtract(x, low));
        sum1 = TTerm.IsSquared ? TSimd.MultiplyAdd(x, high, sum1) : AddTerm(sum1, TSimd.Subtract(x, high));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Finish(TVector sum0, TVector sum1, float rowTerm, float* centerTerms, float* results)
    {
        TVector factor = TSimd.Fill(TTerm.IsSquared ? -2 : 1);
        TVector own = TSimd.Fill(rowTerm);
        TSimd.Store(TSimd.MultiplyAdd(sum0, factor, TSimd.Add(own, TSimd.Load(centerTerms))), results);
        TSimd.Store(
            TSimd.MultiplyAdd(sum1, factor, TSimd.Add(own, TSimd.Load(centerTerms + TSimd.Lanes))),
            results + TSimd.Lanes
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Difference(float* x, float* y, nint index) =>
        TSimd.Subtract(TSimd.Load(x + index), TSimd.Load(y + index));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector AddTerm(TVector sum, TVector difference) =>
        TTerm.IsSquared ? TSimd.MultiplyAdd(difference, difference, sum) : TSimd.Add(sum, TSimd.Abs(difference));
}
