// What Python needs from C in order to share a process. See _process.pyi.
#pragma once

#include <pybind11/pybind11.h>
#include <structmember.h>

#include <cstddef>

#include "binding/runtime.hpp"

namespace toeplitz {
namespace {

// A function that runs in StandardMode. A wrapper written in Python would take longer
// than the switch, and its frame would take the blame for every warning.
struct Guarded {
    PyObject_HEAD
    PyObject *function, *attributes, *weak_references;
    vectorcallfunc entry;

    static Guarded &of(PyObject *self) { return *reinterpret_cast<Guarded *>(self); }

    static PyObject *call(PyObject *self, PyObject *const *arguments, std::size_t count, PyObject *keywords) {
        const StandardMode mode;
        return PyObject_Vectorcall(of(self).function, arguments, count, keywords);
    }

    static PyObject *create(PyTypeObject *type, PyObject *arguments, PyObject *) {
        PyObject *function;
        if (!PyArg_ParseTuple(arguments, "O", &function)) return nullptr;
        PyObject *self = type->tp_alloc(type, 0);
        if (self) of(self).function = Py_NewRef(function), of(self).entry = call;
        return self;
    }

    // It binds, prints and pickles as a function does.
    static PyObject *bind(PyObject *self, PyObject *instance, PyObject *) {
        return instance ? PyMethod_New(self, instance) : Py_NewRef(self);
    }
    static PyObject *repr(PyObject *self) { return PyObject_Repr(of(self).function); }
    static PyObject *reduce(PyObject *self, PyObject *) { return PyObject_GetAttrString(self, "__qualname__"); }

    // Any cycle passes through a function or a dictionary, which can break it.
    static int traverse(PyObject *self, visitproc visit, void *arg) {
        Py_VISIT(Py_TYPE(self));
        Py_VISIT(of(self).function);
        Py_VISIT(of(self).attributes);
        return 0;
    }

    static void destroy(PyObject *self) {
        PyTypeObject *type = Py_TYPE(self);
        PyObject_GC_UnTrack(self);
        if (of(self).weak_references) PyObject_ClearWeakRefs(self);
        Py_XDECREF(of(self).function);
        Py_XDECREF(of(self).attributes);
        type->tp_free(self);
        Py_DECREF(type);
    }
};

pybind11::object guarded_type() {
    static PyMemberDef members[] = {
        {"__dictoffset__", T_PYSSIZET, offsetof(Guarded, attributes), READONLY, nullptr},
        {"__weaklistoffset__", T_PYSSIZET, offsetof(Guarded, weak_references), READONLY, nullptr},
        {"__vectorcalloffset__", T_PYSSIZET, offsetof(Guarded, entry), READONLY, nullptr},
        {}};
    static PyGetSetDef properties[] = {{"__dict__", PyObject_GenericGetDict, nullptr, nullptr, nullptr}, {}};
    static PyMethodDef methods[] = {{"__reduce__", Guarded::reduce, METH_NOARGS, nullptr}, {}};
    const auto slot = [](int name, auto *value) { return PyType_Slot{name, reinterpret_cast<void *>(value)}; };
    static PyType_Slot slots[] = {
        slot(Py_tp_new, Guarded::create),
        slot(Py_tp_call, PyVectorcall_Call),
        slot(Py_tp_descr_get, Guarded::bind),
        slot(Py_tp_repr, Guarded::repr),
        slot(Py_tp_traverse, Guarded::traverse),
        slot(Py_tp_dealloc, Guarded::destroy),
        slot(Py_tp_members, members),
        slot(Py_tp_getset, properties),
        slot(Py_tp_methods, methods),
        {}};
    static PyType_Spec spec{"scipy_toeplitz_eig._kernels._core.Guarded", sizeof(Guarded), 0,
                            Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_GC | Py_TPFLAGS_HAVE_VECTORCALL |
                                Py_TPFLAGS_METHOD_DESCRIPTOR | Py_TPFLAGS_IMMUTABLETYPE,
                            slots};
    PyObject *type = PyType_FromSpec(&spec);
    if (!type) throw pybind11::error_already_set();
    return pybind11::reinterpret_steal<pybind11::object>(type);
}

void bind_process(pybind11::module_ &module) {
    module.attr("Guarded") = guarded_type();
    module.def("keep_forever", [](pybind11::handle object) { object.inc_ref(); });
    pybind11::class_<StopFlag>(module, "StopFlag", pybind11::module_local())
        .def(pybind11::init())
        .def("set", &StopFlag::set)
        .def("obey", &StopFlag::obey);
}

}  // namespace
}  // namespace toeplitz
