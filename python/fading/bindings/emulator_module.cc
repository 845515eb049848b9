// SPDX-License-Identifier: GPL-3.0-or-later
// The emulator's loop for Python. The loop calls Python while it holds the cell's lock, so
// whoever takes that lock lets go of the GIL first.

#include "emulator/cell.h"
#include "emulator/impaired_endpoints.h"
#include "emulator/zmq_inlet.h"
#include "emulator/zmq_outlet.h"
#include "python_endpoints.h"

using namespace gr::fading::emulator;
using gr::fading::kernel::channel;
using gr::fading::kernel::impairments;

namespace {

using without_gil = py::call_guard<py::gil_scoped_release>;
template <class Type, class... Bases>
using shared_class = py::class_<Type, Bases..., std::shared_ptr<Type>>;

zmq_options
socket_options(std::string description, std::string address, py::object tags, py::object warn)
{
    return { description,
             address,
             tags.is_none() ? nullptr : std::make_shared<python_tag_format>(tags),
             python_handle(warn) };
}

template <class Socket, class Base, class... More>
void bind_socket(py::module_& module, const char* name)
{
    shared_class<Socket, Base>(module, name, py::multiple_inheritance())
        .def(py::init<zmq_options, More...>())
        .def("open", [](Socket& self) { self.open(); })
        .def("close", [](Socket& self) { self.close(); });
}

void bind_endpoints(py::module_& module)
{
    shared_class<inlet>(module, "Inlet");
    shared_class<outlet>(module, "Outlet");
    shared_class<python_inlet, inlet>(module, "PythonInlet").def(py::init<py::object>());
    shared_class<python_outlet, outlet>(module, "PythonOutlet").def(py::init<py::object>());
    shared_class<impaired_inlet, inlet>(module, "ImpairedInlet")
        .def(py::init<std::shared_ptr<inlet>, std::shared_ptr<impairments>>());
    shared_class<impaired_outlet, outlet>(module, "ImpairedOutlet")
        .def(py::init<std::shared_ptr<outlet>, std::shared_ptr<impairments>>());
    py::class_<zmq_options>(module, "SocketOptions").def(py::init(&socket_options));
    bind_socket<zmq_inlet, inlet, bool>(module, "ZmqInlet");
    bind_socket<zmq_pusher, outlet>(module, "ZmqPusher");
    bind_socket<zmq_replier, outlet>(module, "ZmqReplier");
}

void bind_options(py::module_& module)
{
    using of_node = cell::node_options;
    py::class_<of_node>(module, "NodeOptions")
        .def(py::init<>())
        .def_readwrite("name", &of_node::name)
        .def_readwrite("inlets", &of_node::inlets)
        .def_readwrite("outlets", &of_node::outlets)
        .def_readwrite("is_optional", &of_node::is_optional)
        .def_readwrite("front_end", &of_node::front_end)
        .def_readwrite("impulses", &of_node::impulses)
        .def_readwrite("clips", &of_node::clips);
    py::class_<cell::link_options>(module, "LinkOptions")
        .def(py::init<std::size_t, std::size_t, std::shared_ptr<channel>, int>());
    using of_cell = cell::options;
    py::class_<of_cell>(module, "CellOptions")
        .def(py::init([](py::object inform, py::object warn, py::object obey) {
            of_cell made;
            made.inform = python_handle(inform);
            made.warn = python_handle(warn);
            made.obey = python_handle(obey);
            return made;
        }))
        .def_readwrite("nodes", &of_cell::nodes)
        .def_readwrite("links", &of_cell::links)
        .def_readwrite("queue_samples", &of_cell::queue_samples)
        .def_readwrite("threads", &of_cell::threads)
        .def_readwrite("samp_rate", &of_cell::samp_rate)
        .def_readwrite("real_time", &of_cell::real_time)
        .def_readwrite("moves_tags", &of_cell::moves_tags)
        .def_readwrite("aligns", &of_cell::aligns);
}

void bind_statuses(py::module_& module)
{
    py::class_<node_status>(module, "NodeStatus")
        .def_readonly("is_present", &node_status::is_present)
        .def_readonly("is_away", &node_status::is_away)
        .def_readonly("is_hung", &node_status::is_hung)
        .def_readonly("departures", &node_status::departures)
        .def_readonly("latency", &node_status::latency)
        .def_readonly("origin", &node_status::origin)
        .def_readonly("sent", &node_status::sent)
        .def_readonly("not_finite", &node_status::not_finite)
        .def_readonly("position", &node_status::position)
        .def_readonly("queued", &node_status::queued)
        .def_readonly("over_full_scale", &node_status::over_full_scale);
    py::class_<port_status>(module, "PortStatus")
        .def_readonly("is_input", &port_status::is_input)
        .def_readonly("is_present", &port_status::is_present)
        .def_readonly("is_ready", &port_status::is_ready)
        .def_readonly("holds_up", &port_status::holds_up)
        .def_readonly("is_backed_up", &port_status::is_backed_up)
        .def_readonly("passed", &port_status::passed)
        .def_readonly("queued", &port_status::queued);
}

std::vector<std::vector<py::array_t<sample>>> latest_sent(cell& self, std::size_t index)
{
    std::optional<py::gil_scoped_release> released(std::in_place);
    const auto antennas = self.latest_sent(index);
    released.reset();
    std::vector<std::vector<py::array_t<sample>>> found;
    for (const auto& pieces : antennas)
        std::transform(
            pieces.begin(), pieces.end(), std::back_inserter(found.emplace_back()), as_array);
    return found;
}

} // namespace

PYBIND11_MODULE(_emulator, module)
{
    py::module_::import("pmt"); // these register the types of tags and channels
    py::module_::import("gnuradio.fading._kernel");
    bind_endpoints(module);
    bind_options(module);
    bind_statuses(module);
    py::class_<pace>(module, "Pace").def(py::init<double>()).def("allow", &pace::allow);
    py::class_<cell>(module, "Cell")
        .def(py::init<const cell::options&>())
        .def("run", &cell::run, without_gil())
        .def("lock", &cell::lock, without_gil())
        .def("unlock", &cell::unlock)
        .def("status", &cell::status, without_gil())
        .def("latest_sent", &latest_sent)
        .def("ports", &cell::ports, without_gil())
        .def("set_hung", &cell::set_hung, without_gil())
        .def("excuse_silent_senders", &cell::excuse_silent_senders);
}
