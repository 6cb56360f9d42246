using System.Runtime.Intrinsics;
using Floats = System.Runtime.Intrinsics.Vector256<float>;

namespace ClusterMcd.Clustering.Kernels;

internal readonly unsafe struct Simd256 : ISimd<Floats>
{
    public static int Lanes => Floats.Count;
    public static Floats Indices => Floats.Indices;

    public static Floats Fill(float value) => Vector256.Create(value);

    public static Floats Load(float* source) => Vector256.Load(source);

    public static void Store(Floats value, float* target) => value.Store(target);

    public static void StoreAsIntegers(Floats value, int* target) => Vector256.ConvertToInt32Native(value).Store(target);

    public static Floats Add(Floats left, Floats right) => left + right;

    public static Floats Subtract(Floats left, Floats right) => left - right;

    public static Floats MultiplyAdd(Floats left, Floats right, Floats addend) =>
        Vector256.MultiplyAddEstimate(left, right, addend);

    public static Floats Abs(Floats value) => Vector256.Abs(value);

    public static Floats Sqrt(Floats value) => Vector256.Sqrt(value);

    public static Floats Min(Floats left, Floats right) => Vector256.MinNative(left, right);

    public static Floats Max(Floats left, Floats right) => Vector256.MaxNative(left, right);

    public static Floats IfLess(Floats left, Floats right, Floats then, Floats otherwise) =>
        Vector256.ConditionalSelect(Vector256.LessThan(left, right), then, otherwise);

    public static uint EqualBits(Floats left, Floats right) => (uint)Vector256.Equals(left, right).ExtractMostSignificantBits();

    public static float Sum(Floats value) => Vector256.Sum(value);
}
