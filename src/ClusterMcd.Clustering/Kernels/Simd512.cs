using System.Runtime.Intrinsics;
using Floats = System.Runtime.Intrinsics.Vector512<float>;

namespace ClusterMcd.Clustering.Kernels;

internal readonly unsafe struct Simd512 : ISimd<Floats>
{
    public static int Lanes => Floats.Count;
    public static Floats Indices => Floats.Indices;

    public static Floats Fill(float value) => Vector512.Create(value);

    public static Floats Load(float* source) => Vector512.Load(source);

    public static void Store(Floats value, float* target) => value.Store(target);

    public static void StoreAsIntegers(Floats value, int* target) => Vector512.ConvertToInt32Native(value).Store(target);

    public static Floats Add(Floats left, Floats right) => left + right;

    public static Floats Subtract(Floats left, Floats right) => left - right;

    public static Floats MultiplyAdd(Floats left, Floats right, Floats addend) =>
        Vector512.MultiplyAddEstimate(left, right, addend);

    public static Floats Abs(Floats value) => Vector512.Abs(value);

    public static Floats Sqrt(Floats value) => Vector512.Sqrt(value);

    public static Floats Min(Floats left, Floats right) => Vector512.MinNative(left, right);

    public static Floats Max(Floats left, Floats right) => Vector512.MaxNative(left, right);

    public static Floats IfLess(Floats left, Floats right, Floats then, Floats otherwise) =>
        Vector512.ConditionalSelect(Vector512.LessThan(left, right), then, otherwise);

    public static uint EqualBits(Floats left, Floats right) => (uint)Vector512.Equals(left, right).ExtractMostSignificantBits();

    public static float Sum(Floats value) => Vector512.Sum(value);
}
